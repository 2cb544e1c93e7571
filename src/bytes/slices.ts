// One pass over a scan takes tens of milliseconds, most of them to get fresh memory. In turns it holds nothing up.
import { setTimeout as pause } from 'node:timers/promises';

/** A multiple of 3 and of 4, so that base64 can be cut here on either side. */
export const SLICE_BYTES = 48 * 1024;
const MAX_BYTES_AT_ONE_GO = 32 * SLICE_BYTES;
const BYTES_IN_A_TURN = 8 * SLICE_BYTES;
/** On busy cores the system makes a thread that never sleeps wait, and every request waits with it. */
const REST_MS = 2;

/** For one pass over so many bytes. It hears of each step's bytes, and gives a rest to await after a turn's worth. */
export function pacing(length: number): (bytes: number) => Promise<void> | undefined {
  let sinceRest = 0;
  return (bytes) => {
    sinceRest += bytes;
    if (length <= MAX_BYTES_AT_ONE_GO || sinceRest < BYTES_IN_A_TURN) return undefined;
    sinceRest = 0;
    return pause(REST_MS);
  };
}

/** Stops at the first slice that `holds` is false for. */
export async function everySlice(
  length: number,
  holds: (start: number, end: number) => boolean,
  restAfter = pacing(length),
): Promise<boolean> {
  for (let start = 0; start < length; start += SLICE_BYTES) {
    const end = Math.min(start + SLICE_BYTES, length);
    if (!holds(start, end)) return false;
    await restAfter(end - start);
  }
  return true;
}

export async function inSlices(length: number, work: (start: number, end: number) => void, restAfter = pacing(length)) {
  await everySlice(
    length,
    (start, end) => {
      work(start, end);
      return true;
    },
    restAfter,
  );
}

/** For work that waits for a socket, and so takes a whole turn's bytes at a time. */
export async function inTurns(length: number, work: (start: number, end: number) => Promise<unknown>): Promise<void> {
  const [step, restAfter] = [length <= MAX_BYTES_AT_ONE_GO ? length : BYTES_IN_A_TURN, pacing(length)];
  for (let start = 0; start < length; start += step) {
    await work(start, Math.min(start + step, length));
    await restAfter(step);
  }
}

/** A string must be ASCII. */
export type Part = Uint8Array | string | { inBase64: Buffer };

export const base64Length = (bytes: number): number => Math.ceil(bytes / 3) * 4;
const isEncoded = (part: Part) => typeof part === 'object' && 'inBase64' in part;
const lengthOf = (part: Part): number => (isEncoded(part) ? base64Length(part.inBase64.length) : part.length);

/** `Buffer.concat`, in slices and into memory of its own. */
export async function joined(parts: Part[]): Promise<Buffer<ArrayBuffer>> {
  const whole = Buffer.allocUnsafeSlow(parts.reduce((sum, part) => sum + lengthOf(part), 0));
  const restAfter = pacing(whole.length);
  let at = 0;
  for (const part of parts) {
    const length = lengthOf(part);
    await inSlices(
      length,
      (start, end) => {
        if (typeof part === 'string') whole.write(part.slice(start, end), at + start, 'latin1');
        else if (isEncoded(part))
          whole.write(part.inBase64.toString('base64', (start / 4) * 3, (end / 4) * 3), at + start, 'latin1');
        else whole.set(part.subarray(start, end), at + start);
      },
      restAfter,
    );
    at += length;
  }
  return whole;
}
