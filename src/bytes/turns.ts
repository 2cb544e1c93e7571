import pLimit from 'p-limit';

/** Work on more than `maxBytesOutOfTurn` waits for one of `atOnce` places. Smaller work starts at once. */
export function turnsForLarge(maxBytesOutOfTurn: number, atOnce = 1) {
  const inTurn = pLimit(atOnce);
  return <Result>(bytes: number, work: () => Promise<Result>): Promise<Result> =>
    bytes > maxBytesOutOfTurn ? inTurn(work) : work();
}
