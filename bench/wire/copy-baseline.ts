// The least that a port's scan can cost here. It comes to the recipient as JSON over HTTP, is stored durably, and is
// signed and encrypted with OpenPGP. It goes to the CDB and on to the donor in two SOAP round trips, each with its durable
// insert. The donor's insert holds the ciphertext, which it then decrypts and verifies. Nothing is validated, read back
// or encrypted for storage. As in the rig, each operator is a process, and the CRM and the CDB are in this one.
import { fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import { json } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import * as openpgp from 'openpgp';
import pLimit from 'p-limit';
import pg from 'pg';
import soap from 'soap';
import { request } from 'undici';
import { listen } from '../../dist/connectors/transport/listen.js';
import { secondsOf } from '../ports/measure.js';

export const MESSAGES_WITH_THE_COPY = 2;
const AT_ONCE = 16;
const WARM_UP_COPIES = 32;
const PROGRAM = fileURLToPath(import.meta.url);
const WSDL = fileURLToPath(new URL('../../wsdl/cdb.wsdl', import.meta.url));
const LOOPBACK = { host: '127.0.0.1', port: 0 };

interface Create {
  messageId: string;
  create: { copy: { content: string } | { content: string }[] };
}

interface Part {
  role: 'recipient' | 'donor';
  databaseUrl: string;
  cdbUrl: string;
  privateKey: string;
  peerKey: string;
}

async function takeMessages(server: Server, take: (message: Create) => Promise<unknown>): Promise<void> {
  const Deliver = (message: Create) => take(message).then(() => ({ messageId: message.messageId }));
  const services = { NumberPortability: { Soap11: { Deliver } } };
  const contract = { uri: WSDL, xml: readFileSync(WSDL, 'utf8'), services };
  await new Promise((callback) => soap.listen(server, { ...contract, path: '/soap', callback }));
}

async function connectTo(url: string) {
  const client = await soap.createClientAsync(WSDL, { endpoint: `${url}/soap` });
  return (message: Create) =>
    new Promise<void>((resolve, reject) => {
      const done = (error: unknown) => (error ? reject(error) : resolve());
      client.NumberPortability.Soap11.Deliver(message, done, { forever: true });
    });
}

async function playOperator({ role, databaseUrl, cdbUrl, privateKey, peerKey }: Part): Promise<string> {
  const pool = new pg.Pool({ connectionString: databaseUrl, max: AT_ONCE });
  const store = (body: Buffer) => pool.query('INSERT INTO bare_copies VALUES ($1, $2)', [randomUUID(), body]);
  const ours = await openpgp.readPrivateKey({ armoredKey: privateKey });
  const theirs = await openpgp.readKey({ armoredKey: peerKey });
  const deliver = await connectTo(cdbUrl);

  async function sendCopy(scan: Buffer): Promise<void> {
    await store(scan);
    const message = await openpgp.createMessage({ binary: scan });
    const sealed = await openpgp.encrypt({ message, encryptionKeys: theirs, signingKeys: ours, format: 'binary' });
    const messageId = randomUUID();
    await deliver({ messageId, create: { copy: { content: Buffer.from(sealed).toString('base64') } } });
    await store(Buffer.from(messageId));
  }

  async function openCopy({ create }: Create): Promise<void> {
    const binaryMessage = Buffer.from([create.copy].flat()[0]?.content ?? '', 'base64');
    await store(binaryMessage);
    const message = await openpgp.readMessage({ binaryMessage });
    const keys = { decryptionKeys: ours, verificationKeys: theirs };
    await openpgp.decrypt({ message, ...keys, expectSigned: true, format: 'binary' });
  }

  const server = createServer(async (incoming, response) => {
    const { contentBase64 } = (await json(incoming)) as { contentBase64: string };
    await sendCopy(Buffer.from(contentBase64, 'base64'));
    response.end();
  });
  const { url } = await listen(server, LOOPBACK);
  if (role === 'donor') await takeMessages(server, openCopy);
  return url;
}

/** In seconds a copy. `newScan` gives base64. */
export async function timeBareCopy(databaseUrl: string, copies: number, newScan: () => string): Promise<number> {
  const newKeys = () => openpgp.generateKey({ userIDs: { name: 'baseline' } });
  const keys = { recipient: await newKeys(), donor: await newKeys() };
  const children = { recipient: fork(PROGRAM), donor: fork(PROGRAM) };
  const pool = new pg.Pool({ connectionString: databaseUrl });
  const server = createServer();
  const cdb = await listen(server, LOOPBACK);

  async function start(role: Part['role'], peer: Part['role']): Promise<string> {
    const { privateKey } = keys[role];
    const part: Part = { role, databaseUrl, cdbUrl: cdb.url, privateKey, peerKey: keys[peer].publicKey };
    children[role].send(part);
    const [url] = await once(children[role], 'message', { signal: AbortSignal.timeout(60_000) });
    return url;
  }

  try {
    await pool.query('CREATE TABLE bare_copies (id text PRIMARY KEY, body bytea)');
    await pool.query('ALTER TABLE bare_copies ALTER body SET STORAGE EXTERNAL');
    const [recipientUrl, donorUrl] = await Promise.all([start('recipient', 'donor'), start('donor', 'recipient')]);
    await takeMessages(server, await connectTo(donorUrl));
    async function apply(): Promise<void> {
      const body = JSON.stringify({ contentBase64: newScan() });
      await (await request(recipientUrl, { method: 'POST', body })).body.dump();
    }
    const run = (count: number) => pLimit(AT_ONCE).map(Array.from({ length: count }), apply);
    await run(WARM_UP_COPIES);
    return (await secondsOf(() => run(copies))) / copies;
  } finally {
    for (const child of Object.values(children)) child.kill();
    await cdb.close(0);
    await pool.query('DROP TABLE IF EXISTS bare_copies');
    await pool.end();
  }
}

if (process.argv[1] === PROGRAM) {
  process.on('disconnect', () => process.exit());
  process.once('message', async (part: Part) => process.send?.(await playOperator(part)));
}
