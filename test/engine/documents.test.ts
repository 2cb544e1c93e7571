import { randomBytes } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { withDocuments } from '../../src/engine/process/documents.ts';
import { openDatabase } from '../../src/store/database.ts';
import { sealedContentOf } from '../../src/store/queries/documents.ts';
import { applicationFor, copyOf, NUMBER, numbersFrom } from '../support/applications.ts';
import { openSandbox } from '../support/sandbox.ts';

const MIB = 1024 * 1024;
const PIECE_BYTES = 60 * 1024;
const BYTES_OF_SEAL = 45;

test('scans reach the donor whole, on each side of the size at which they are read in pieces, and are kept once', async () => {
  const { alpha, port, query } = await openSandbox();
  const sizes = [PIECE_BYTES, PIECE_BYTES + 1, 2 * PIECE_BYTES, 5 * MIB];
  const scans = sizes.map((size) => randomBytes(size - BYTES_OF_SEAL));
  const ported = await port(NUMBER, { documents: scans.map((scan) => copyOf('application', scan)) });
  const path = `${await ported.outPath()}/documents`;
  const download = async ({ id }) => (await alpha.send('GET', `${path}/${id}`)).body;
  const contents = await Promise.all((await alpha.list(path)).map(download));
  expect(contents.map((content, index) => content.equals(scans[index]))).toEqual([true, true, true, true]);

  const [{ id, bytes }] = await query(
    'mALPHA',
    "SELECT id, length(sealed_xml) AS bytes FROM inbound_messages WHERE type = 'NP Create'",
  );
  expect(bytes).toBeLessThan(8192);
  const sent = (await ported.messages()).find(({ messageId, to }) => messageId === id && to === 'mALPHA');
  expect((await alpha.get(`/messages/${id}`)).xml === sent.xml).toBe(true);
});

test('a large scan waits for the one before it, and holds up no other port', async () => {
  const { alpha, beta, port, portOf, inside } = await openSandbox();
  const [first, second, third] = numbersFrom(NUMBER, 3);
  const large = { documents: [copyOf('application', randomBytes(5 * MIB))] };
  const earlier = await port(first, large);

  const database = openDatabase(inside.agents.get('mBETA').databaseUrl, () => {}, 2);
  onTestFinished(database.close);
  const keyless = { database, vault: { openInSlices: async () => Buffer.alloc(0), openJson: () => '' } };
  const endTurn = await new Promise((begun) =>
    withDocuments(keyless, earlier.id, Boolean, () => new Promise((resolve) => begun(resolve))),
  );
  onTestFinished(() => endTurn());

  const applyFor = async (number, changes?) => {
    await alpha.subscribe(number);
    return portOf((await beta.post('/port-ins', applicationFor(number, changes))).id);
  };
  const [waiting, small] = [await applyFor(second, large), await applyFor(third)];
  await expect.poll(async () => (await small.atRecipient()).state).toBe('verified');
  await expect.poll(() => beta.list('/jobs?state=running')).toMatchObject([{ kind: 'send', processId: waiting.id }]);
  expect((await waiting.atRecipient()).npId).toBeFalsy();
  endTurn();
  await expect.poll(async () => (await waiting.atRecipient()).state).toBe('verified');
});

test('a scan that is sealed anew or erased between two of its pieces is never read as a mix', async () => {
  const { port, inside } = await openSandbox();
  await port(NUMBER, { documents: [copyOf('application', randomBytes(2 * MIB))] });
  const database = openDatabase(inside.agents.get('mBETA').databaseUrl, () => {}, 2);
  onTestFinished(database.close);
  const [{ id, size }] = await database.query('SELECT id, length(sealed_content) AS size FROM documents');
  function readDuring(...change) {
    let reads = 0;
    async function query(...read) {
      if (++reads === 2) await database.query(...change);
      return database.byKeys.query(...read);
    }
    return sealedContentOf({ ...database, byKeys: { query } }, id);
  }
  const resealed = randomBytes(size);
  expect((await readDuring('UPDATE documents SET sealed_content = $1', [resealed])).equals(resealed)).toBe(true);
  expect(await readDuring('DELETE FROM documents')).toBeUndefined();
});
