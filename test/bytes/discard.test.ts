import { expect, test } from 'vitest';
import { discard } from '../../src/bytes/discard.ts';

test('a scan is freed at once, and a small value that may share its memory is left alone', () => {
  const [scan, small] = [Buffer.alloc(20_000_000, 1), Buffer.from('kept')];
  const before = process.memoryUsage().arrayBuffers;
  discard(scan, small);
  expect(before - process.memoryUsage().arrayBuffers).toBeGreaterThan(19_000_000);
  expect([scan.length, small.toString()]).toEqual([0, 'kept']);
  expect(() => discard(scan)).not.toThrow();
});
