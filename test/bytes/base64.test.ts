import { randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodePlain, findEncoded, LONG_RUN, longRunsIn } from '../../src/bytes/base64.ts';
import { joined, SLICE_BYTES } from '../../src/bytes/slices.ts';

const BYTES_OF_A_SLICE = (SLICE_BYTES / 4) * 3;

test('base64 is plain exactly if encoding its bytes gives it back, wherever the slices are cut', async () => {
  const file = randomBytes(2 * BYTES_OF_A_SLICE + 3);
  const sizes = fc.tuple(fc.nat(2), fc.integer({ min: -3, max: 3 }));
  const flaws = fc.constantFrom('', 'A', '=', '==', 'QQ==', '-', '_', ' ', '\r\n', '!', '\0', 'с', 'Á');
  const texts = fc.tuple(sizes, sizes, flaws, fc.boolean()).map(([[slices, odd], [before, off], flaw, replaces]) => {
    const digits = file.toString('base64', 0, Math.max(slices * BYTES_OF_A_SLICE + odd, 0));
    const at = Math.max(before * SLICE_BYTES + off - 1, 0);
    return digits.slice(0, at) + flaw + digits.slice(at + (replaces ? flaw.length : 0));
  });
  const agrees = async (text) => {
    const bytes = Buffer.from(text, 'base64');
    const expected = bytes.toString('base64') === text;
    for (const digits of [text, Buffer.from(text)]) {
      expect((await decodePlain(digits))?.equals(bytes)).toBe(expected || undefined);
    }
  };
  await fc.assert(fc.asyncProperty(texts, agrees), { seed: 907, numRuns: 1000 });
});

test('every long run is found, and no short one', () => {
  const lengths = fc.array(fc.constantFrom(0, 5, LONG_RUN - 1, LONG_RUN, 3 * LONG_RUN), { maxLength: 6 });
  fc.assert(
    fc.property(lengths, (all) => {
      const xml = Buffer.from(all.map((length) => `<a>${'A'.repeat(length)}</a>`).join(''));
      const found = longRunsIn(xml, '>', '<').map(({ start, end }) => end - start);
      expect(found).toEqual(all.filter((length) => length >= LONG_RUN));
    }),
  );
});

test('a file is found only where every digit of it stands', async () => {
  const file = randomBytes(100_000);
  const digits = file.toString('base64');
  const find = (text) => findEncoded(Buffer.from(text), file);
  expect(await find(`я>${digits}<`)).toEqual({ start: 3, end: 3 + digits.length });
  expect(await find(digits.slice(0, -1))).toBeUndefined();
  expect(await find(`${digits.slice(0, 70_000)}\n${digits.slice(70_000)}`)).toBeUndefined();
});

test('joining a scan lets the event loop turn', async () => {
  const scan = randomBytes(4_000_000);
  let hasTurned = false;
  setImmediate(() => (hasTurned = true));
  const whole = await joined(['<a>', scan, '</a>']);
  expect(hasTurned).toBe(true);
  expect(whole.equals(Buffer.concat([Buffer.from('<a>'), scan, Buffer.from('</a>')]))).toBe(true);
});

test.each([0, 1, 2, BYTES_OF_A_SLICE, BYTES_OF_A_SLICE + 1, 2_000_002])(
  '%i bytes are joined in base64',
  async (size) => {
    const scan = randomBytes(size);
    const whole = await joined(['<a>', { inBase64: scan }, '</a>']);
    expect(whole.toString() === `<a>${scan.toString('base64')}</a>`).toBe(true);
  },
);
