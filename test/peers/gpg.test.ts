import { randomBytes } from 'node:crypto';
import { expect, onTestFinished } from 'vitest';
import { MIB, openOperator, SCAN, skipDays } from '../connectors/documents/operators.ts';
import { scratchFolder } from '../support/cli.ts';
import { needsPeer } from '../support/peers.ts';
import { runProgram } from './program.ts';

const { describe, test } = needsPeer('gpg', 'gpgconf');

/** mALPHA on the agent, and mBETA on GnuPG, who have exchanged keys. */
async function meet(algorithm = 'future-default', passphrase = '') {
  const home = scratchFolder();
  onTestFinished(() => runProgram('gpgconf', ['--homedir', home, '--kill', 'all']));
  const common = ['--homedir', home, '--batch', '--disable-dirmngr', '--trust-model', 'always', '--status-fd', '2'];
  const gpg = (line, input?) =>
    runProgram('gpg', [...common, '--pinentry-mode', 'loopback', '--passphrase', passphrase, ...line.split(' ')], {
      input,
    });
  await gpg(
    `--faked-system-time ${Math.floor(Date.now() / 1000) - 7200} --quick-generate-key beta ${algorithm} default 1y`,
  );

  const alpha = await openOperator('mALPHA');
  const ours = await alpha.keyring.generate();
  await gpg('--import', await alpha.keyring.exportPublic());
  const importTheirs = async () => alpha.keyring.importPeer('mBETA', (await gpg('--export beta')).stdout);
  const theirs = await importTheirs();
  const send = async (flags, content = SCAN) => (await gpg(`${flags} ${ours.fingerprint} --encrypt`, content)).stdout;
  return { alpha, gpg, send, ours, theirs, importTheirs };
}

describe('GnuPG', () => {
  test.each(['future-default', 'default'])(
    'with its %s key it opens our copy, and we open its own',
    async (algorithm) => {
      const { alpha, gpg, send, ours } = await meet(algorithm);
      const { stdout, stderr } = await gpg('--decrypt', await alpha.encrypt(SCAN, 'mBETA'));
      expect(stdout).toEqual(SCAN);
      expect(stderr).toContain(`VALIDSIG ${ours.fingerprint}`);
      for (const flags of ['-r', '--armor -r', '-z 0 -r', '--compress-algo bzip2 -r', '--hidden-recipient']) {
        expect(await alpha.decrypt(await send(`--sign ${flags}`), 'mBETA'), flags).toEqual(SCAN);
      }
      await expect(alpha.decrypt(await send('-r'), 'mBETA')).rejects.toThrow(/is not signed/);
    },
  );

  test('a copy that is large enough to go as a stream passes both ways, if it is signed', async () => {
    const { alpha, gpg, send, ours } = await meet();
    const scan = randomBytes(4 * MIB + 1);
    const { stdout, stderr } = await gpg('--decrypt', await alpha.encrypt(scan, 'mBETA'));
    expect(stdout.equals(scan)).toBe(true);
    expect(stderr).toContain(`VALIDSIG ${ours.fingerprint}`);
    const signedFirst = (await gpg('--sign', scan)).stdout;
    for (const sent of [
      await send('--sign -r', scan),
      await send('--sign -z 0 -r', scan),
      await send('-r', signedFirst),
    ])
      expect(scan.equals(await alpha.decrypt(sent, 'mBETA'))).toBe(true);
    await expect(alpha.decrypt(await send('-r', scan), 'mBETA')).rejects.toThrow(/is not signed/);
  });

  test.each(['zlib', 'zip', 'bzip2'])(
    'a copy packed with %s opens up to 20 MiB, and no further',
    { timeout: 180_000 },
    async (packer) => {
      const { alpha, send } = await meet();
      const open = async (bytes) =>
        alpha.decrypt(await send(`--sign --compress-algo ${packer} -r`, Buffer.alloc(bytes)), 'mBETA');
      expect((await open(20 * MIB)).length).toBe(20 * MIB);
      await expect(open(100 * MIB)).rejects.toThrow(/larger than 20 MiB/);
    },
  );

  test('a copy that was signed first and encrypted afterwards opens, and other habits are named', async () => {
    const { alpha, gpg, send, ours } = await meet('default');
    const made = async (flags, content = SCAN) => (await gpg(flags, content)).stdout;
    for (const flags of ['--sign', '--armor --sign'])
      expect(await alpha.decrypt(await send('-r', await made(flags)), 'mBETA'), flags).toEqual(SCAN);
    const forged = await made('-z 0 --sign');
    forged[forged.indexOf('%PDF')] ^= 1;

    const causes = [
      [await send('-r', forged), 'bad signature'],
      [await send('--sign --digest-algo SHA1 -r'), 'SHA-1'],
      [await send('-r', await made('--sign --digest-algo SHA1')), 'SHA-1'],
      [await send('--sign --digest-algo RIPEMD160 -r'), 'RIPEMD-160'],
      [await send('--sign --cipher-algo IDEA -r'), 'Ask for AES'],
      [await send('--sign --cipher-algo BLOWFISH -r'), 'Ask for AES'],
      [await send('--sign --cipher-algo CAMELLIA256 -r'), 'Ask for AES'],
      [await send('--sign --rfc2440 --cipher-algo CAST5 -r'), 'integrity protection'],
      [await send('-r', await made('--clearsign')), 'signed as text'],
      [await made('--sign', await made(`-r ${ours.fingerprint} --encrypt`)), 'signed after that'],
      [await made('--sign'), 'is not encrypted'],
      [await made('--passphrase x --s2k-count 1024 --symmetric'), 'with a password'],
    ];
    for (const [copy, cause] of causes) await expect(alpha.decrypt(copy, 'mBETA')).rejects.toThrow(cause);
  });

  test('a copy from a clock that is ten hours ahead opens', async () => {
    const { alpha, send } = await meet();
    const sent = await send(`--faked-system-time ${Math.floor(Date.now() / 1000) + 36_000} --sign -r`);
    expect(await alpha.decrypt(sent, 'mBETA')).toEqual(SCAN);
  });

  test("an old copy opens after its signer's key was extended, and after that ran out", async () => {
    const { alpha, gpg, send, theirs, importTheirs } = await meet();
    const old = await send(`--faked-system-time ${Math.floor(Date.now() / 1000) - 1800} --sign -r`);
    await gpg(`--quick-set-expire ${theirs.fingerprint} 2y`);
    await importTheirs();
    expect(await alpha.decrypt(old, 'mBETA')).toEqual(SCAN);
    skipDays(1000);
    expect(await alpha.decrypt(old, 'mBETA')).toEqual(SCAN);
  });

  test('a private key exported from it becomes ours', async () => {
    const { alpha, gpg } = await meet('future-default', 'пароль');
    const beta = await openOperator('mBETA');
    const files = [(await gpg('--export beta')).stdout, (await gpg('--armor --export-secret-keys beta')).stdout];
    await beta.keyring.importOwn(files, { passphrase: 'пароль' });
    const fromLetter = (await alpha.keyring.exportPublic()).replace(/^/gm, '  ').replaceAll(' ', '\u00A0');
    await beta.keyring.importPeer('mALPHA', fromLetter);
    expect(await beta.decrypt(await alpha.encrypt(SCAN, 'mBETA'), 'mALPHA')).toEqual(SCAN);
  });
});
