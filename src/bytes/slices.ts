// One pass over a scan takes tens of milliseconds, most of them to get fresh memory. In slices it holds nothing up.
import { setImmediate as nextTurn } from 'node:timers/promises';

/** A multiple of 3 and of 4, so that base64 can be cut here on either side. */
export const SLICE_BYTES = 48 * 1024;
const BYTES_IN_A_TURN = 32 * SLICE_BYTES;

/** Goes between two steps on a value of this size that cannot be cut into slices. */
export async function giveWay(bytes: number): Promise<void> {
  if (bytes > BYTES_IN_A_TURN) await nextTurn();
}

/** Lets the event loop turn between slices. Stops at the first that `holds` is false for. */
export async function everySlice(length: number, holds: (start: number, end: number) => boolean): Promise<boolean> {
  for (let start = 0; start < length; start += SLICE_BYTES) {
    if (start % BYTES_IN_A_TURN === 0) await giveWay(length);
    if (!holds(start, Math.min(start + SLICE_BYTES, length))) return false;
  }
  return true;
}

export async function inSlices(length: number, work: (start: number, end: number) => void): Promise<void> {
  await everySlice(length, (start, end) => {
    work(start, end);
    return true;
  });
}

/** `Buffer.concat`, in slices and into memory of its own. A string must be ASCII. */
export async function joined(parts: (Uint8Array | string)[]): Promise<Buffer<ArrayBuffer>> {
  const whole = Buffer.allocUnsafeSlow(parts.reduce((sum, { length }) => sum + length, 0));
  let [at, sinceTurn] = [0, 0];
  for (const part of parts) {
    await inSlices(part.length, (start, end) => {
      if (typeof part === 'string') whole.write(part.slice(start, end), at + start, 'latin1');
      else whole.set(part.subarray(start, end), at + start);
    });
    at += part.length;
    sinceTurn = (sinceTurn > BYTES_IN_A_TURN ? 0 : sinceTurn) + part.length;
    await giveWay(sinceTurn);
  }
  return whole;
}
