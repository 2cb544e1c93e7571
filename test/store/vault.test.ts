import { randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createVault, generateDataKey, readDataKeys } from '../../src/store/vault.ts';

const [oldKey, newKey] = readDataKeys(`${generateDataKey()} ${generateDataKey()}`);
const vault = createVault([oldKey]);

test('opens whatever it sealed, from a plain Uint8Array as Prisma returns it', () => {
  fc.assert(
    fc.property(fc.uint8Array(), (plain) => {
      expect(vault.open(new Uint8Array(vault.seal(plain)))).toEqual(Buffer.from(plain));
    }),
  );
  expect(vault.openJson(vault.sealJson({ lastName: 'Иванова' }))).toEqual({ lastName: 'Иванова' });
});

test.each([0, 1, 48 * 1024, 2_000_001])('%i bytes are sealed and opened in slices to the same format', async (size) => {
  const plain = randomBytes(size);
  const sealed = await vault.sealInSlices(plain);
  expect(vault.open(sealed).equals(plain)).toBe(true);
  const whole = vault.seal(plain);
  expect((await vault.openInSlices(whole)).equals(plain)).toBe(true);
  sealed[sealed.length - 17] ^= 1;
  await expect(vault.openInSlices(sealed)).rejects.toThrow('fails its integrity check');
});

test('shows neither the text nor that two values are equal', () => {
  const plain = Buffer.from('Иванова Анна Петровна');
  expect(vault.seal(plain).includes(plain)).toBe(false);
  expect(vault.seal(plain)).not.toEqual(vault.seal(plain));
});

test('still opens a value stored in format 1', () => {
  const stored = Buffer.from('AWo3iDCrAFWxSYAGe+sB2mj8E922PmEqeomjDSkl7nxBg2xw8qXB2dGV41TYXd4Dxgvr', 'base64');
  expect(createVault([Buffer.alloc(32)]).openJson(stored)).toBe('kept');
});

test('after a rotation it opens old values and seals with the new key alone', () => {
  const rotated = createVault([newKey, oldKey]);
  expect(rotated.openJson(vault.sealJson('old'))).toBe('old');
  expect(createVault([newKey]).openJson(rotated.sealJson('new'))).toBe('new');
  expect(() => vault.open(rotated.sealJson('new'))).toThrow(/^Wrong data key/);
});

test('refuses a value with any byte changed or cut off', () => {
  const sealed = vault.sealJson('Иванова');
  for (const index of sealed.keys()) {
    expect(() => vault.open(sealed.with(index, sealed[index] ^ 1))).toThrow(/damaged|Wrong data key/);
    expect(() => vault.open(sealed.subarray(0, index))).toThrow(/damaged/);
  }
});

test('does not quote a value that is not JSON', () => {
  expect(() => vault.openJson(vault.seal(Buffer.from('Иванова')))).toThrow(/^A sealed value does not hold JSON\.$/);
});

test('reads keys separated by commas or white space', () => {
  const [first, second] = [oldKey, newKey].map((key) => key.toString('base64'));
  expect(readDataKeys(` ${first},\r\n${second},${first}\n`)).toEqual([oldKey, newKey, oldKey]);
});

test('names a bad key by its place and does not quote it', () => {
  const bad = generateDataKey().slice(1);
  const read = () => readDataKeys(`${generateDataKey()},${bad}`);
  expect(read).toThrow('Data key 2 is not 32 bytes in base64');
  expect(read).not.toThrow(bad);
  expect(() => readDataKeys(' \n')).toThrow('No data key');
  expect(() => createVault([])).toThrow('No data key');
  expect(() => createVault([Buffer.alloc(16)])).toThrow('32 bytes');
});
