import { expect, test } from 'vitest';
import { discard, moveInto } from '../../src/bytes/discard.ts';

test('a scan is freed at once, and a small value that may share its memory is left alone', () => {
  const [scan, small] = [Buffer.alloc(20_000_000, 1), Buffer.from('kept')];
  const before = process.memoryUsage().arrayBuffers;
  discard(scan, small);
  expect(before - process.memoryUsage().arrayBuffers).toBeGreaterThan(19_000_000);
  expect([scan.length, small.toString()]).toEqual([0, 'kept']);
  expect(() => discard(scan)).not.toThrow();
});

test('a piece that is moved is freed, unless it is a part of something else', () => {
  const [whole, own, shared] = [Buffer.alloc(200_000), Buffer.alloc(100_000, 1), Buffer.alloc(100_001, 2)];
  moveInto(whole, 0, own);
  moveInto(whole, 100_000, shared.subarray(1));
  expect([whole[99_999], whole[100_000], own.length, shared.length]).toEqual([1, 2, 0, 100_001]);
});
