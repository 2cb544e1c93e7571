// Scans in base64. It is "plain" in the one form that an encoder gives back: padded, with no white space or escapes.
// Parsers cost many times a scan's size, so long plain runs are lifted out of JSON and XML and travel beside them.
import { randomBytes } from 'node:crypto';
import { base64Length, everySlice, joined, type Part } from './slices.ts';

/** A shorter run costs less to parse than to lift. */
export const LONG_RUN = 16 * 1024;

type Digits = string | Buffer;

/** Node's decoder skips what it does not know, so its result is encoded again. That is four times a pattern's speed. */
function decodeSlice(digits: Digits, start: number, end: number, into: Buffer, at: number): boolean {
  const text = typeof digits === 'string' ? digits.slice(start, end) : digits.toString('latin1', start, end);
  const isPaddedEarly = end < digits.length && text.endsWith('=');
  return !isPaddedEarly && into.toString('base64', at, at + into.write(text, at, 'base64')) === text;
}

/** Gives nothing unless the digits are plain. */
export async function decodePlain(digits: Digits): Promise<Buffer | undefined> {
  if (digits.length % 4 !== 0) return undefined;
  const bytes = Buffer.allocUnsafe((digits.length / 4) * 3 - (digits.slice(-2).toString().split('=').length - 1));
  const isWhole = await everySlice(digits.length, (start, end) =>
    decodeSlice(digits, start, end, bytes, (start / 4) * 3),
  );
  return isWhole ? bytes : undefined;
}

export interface Span {
  start: number;
  end: number;
}

/** Where `text` holds `content` in plain base64. It tries only the first place that begins as that does. */
export async function findEncoded(text: Buffer, content: Buffer): Promise<Span | undefined> {
  const start = text.indexOf(content.toString('base64', 0, 96), 0, 'latin1');
  const isThere = (from: number, to: number) => {
    const [digits, at] = [content.toString('base64', from, to), start + (from / 3) * 4];
    return text.toString('latin1', at, at + digits.length) === digits;
  };
  if (start < 0 || !(await everySlice(content.length, isThere))) return undefined;
  return { start, end: start + base64Length(content.length) };
}

/** The long stretches between an `opening` and the next `closing` that hold neither. It looks at little else. */
export function longRunsIn(text: Buffer, opening: string, closing: string): Span[] {
  const runs: Span[] = [];
  for (let from = 0; from + LONG_RUN < text.length; ) {
    const end = text.indexOf(closing, from + LONG_RUN);
    if (end < 0) break;
    const before = text.subarray(from, end);
    const last = before.lastIndexOf(opening);
    if (last >= 0 && before.length - last > LONG_RUN) runs.push({ start: from + last + 1, end });
    from = end;
  }
  return runs;
}

/** Plain base64 itself, and no sender can foresee it. */
export const newStandIn = (): string => randomBytes(18).toString('base64');

/** The spans must not overlap. */
export function spliced(text: Buffer, changes: (Span & { by: Part })[]): Promise<Buffer> {
  const inOrder = changes.toSorted((a, b) => a.start - b.start);
  const parts = inOrder.flatMap(({ start, by }, index) => [text.subarray(inOrder[index - 1]?.end ?? 0, start), by]);
  return joined([...parts, text.subarray(inOrder.at(-1)?.end ?? 0)]);
}
