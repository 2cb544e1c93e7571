import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { cdbSettings } from '../../../src/connectors/cdb/settings.ts';
import { writeFault } from '../../../src/connectors/cdb/soap/envelope.ts';
import { LastingFault, PassingFault } from '../../../src/engine/faults.ts';
import { probeCdb } from '../../../src/handlers/cdb/link.ts';
import { openSandbox } from '../../support/sandbox.ts';
import { connect, envelope, listen, post, sample, startEndpoint } from './link.ts';

const message = sample('NP Create');
const acknowledgement = (id) =>
  envelope(`<Acknowledgement xmlns="urn:mnp-agent:cdb:1"><messageId>${id}</messageId></Acknowledgement>`);
const GOOD = acknowledgement(message.messageId);
const answering =
  (status, body = '', headers = {}) =>
  (request, response) =>
    request.resume().on('end', () => response.writeHead(status, headers).end(body));
const failureOf = (client) =>
  client.send(message).then(
    () => undefined,
    (error) => error,
  );

function dripping(_request, response) {
  const timer = setInterval(() => response.write(' '), 20);
  response.on('close', () => clearInterval(timer));
}

const STALLING = [
  ['never answers', () => {}],
  ['falls silent in mid-reply', (_request, response) => response.write(GOOD.slice(0, 50))],
  ['answers a byte at a time', dripping],
];

const FAILING = [
  ['hangs up', (request) => request.socket.destroy(), /connection failed/],
  ['dies in mid-reply', (_request, response) => response.write('<', () => response.destroy()), /broke off/],
  ['does not speak HTTP', (request) => request.socket.end('\0\xffgarbage\r\n\r\n'), /connection failed/],
  ['answers nothing', answering(200), /without a valid reply/],
  ["answers a proxy's page", answering(502, '<html>Bad Gateway</html>'), /HTTP 502/],
  ['answers with a DOCTYPE', answering(200, `<!DOCTYPE a>${GOOD}`), /DOCTYPE/],
  ['answers too much', answering(200, GOOD + ' '.repeat(2 ** 21)), /larger than/],
  ['acknowledges another message', answering(200, acknowledgement('other')), /another message/],
  ['acknowledges with an error status', answering(500, GOOD), /HTTP 500/],
  ['redirects', answering(307, '', { location: '/elsewhere' }), /never followed/],
  ['has a fault of its own', answering(500, writeFault({ code: 'Server', text: 'Busy' }, '1.2')), /Server fault: Busy/],
];

test.each(FAILING)('a CDB that %s is a passing fault, and the other address serves', async (_name, handler, text) => {
  const [bad, good] = [await listen(handler), await startEndpoint()];
  const error = await failureOf(await connect([bad.url]));
  expect(error).toBeInstanceOf(PassingFault);
  expect(error.message).toMatch(text);
  expect(await failureOf(await connect([bad.url, good.url]))).toBeUndefined();
  expect(good.received).toHaveLength(1);
});

test.each(STALLING)('a CDB that %s is given up on time', async (_name, handler) => {
  const error = await failureOf(await connect([(await listen(handler)).url], { timeoutMs: 300 }));
  expect(error).toBeInstanceOf(PassingFault);
  expect(error.message).toMatch(/no answer within 300 ms/);
});

test('the client stays with the address that works, and goes back when that one dies', async () => {
  let isSilent = true;
  const first = await listen((...exchange) => isSilent || answering(200, GOOD)(...exchange));
  const second = await startEndpoint();
  const client = await connect([first.url, second.url], { timeoutMs: 3000 });
  await client.send(message);
  isSilent = false;
  await client.send(message);
  expect(second.received).toHaveLength(2);
  second.stop();
  expect(await failureOf(client)).toBeUndefined();
  first.stop();
  expect((await failureOf(client)).message.match(/ECONNREFUSED/g)).toHaveLength(2);
});

test('a CDB that restarts between two messages costs no failure', async () => {
  const { url, server, stop, received } = await startEndpoint();
  const client = await connect([url]);
  await client.send(message);
  stop();
  await once(server.listen(new URL(url).port, '127.0.0.1'), 'listening');
  await client.send(message);
  expect(received).toHaveLength(2);
});

test('a refusal is lasting, goes to no other address, and quotes neither the subscriber nor the token', async () => {
  const text = 'Образцова Анна, 000001, is not known to the-token';
  const [refusing, other] = [
    await listen(answering(500, writeFault({ code: 'Client', text }, '1.1'))),
    await startEndpoint(),
  ];
  const error = await failureOf(await connect([refusing.url, other.url], { token: 'the-token' }));
  expect(error).toBeInstanceOf(LastingFault);
  expect(error.message).toMatch(/Client fault: … …, …, is not known to …$/);
  expect(other.received).toEqual([]);
});

test('refused credentials are lasting only when every address refuses them', async () => {
  const [forbidding, good, busy] = [await listen(answering(403)), await startEndpoint(), await listen(answering(503))];
  expect(await failureOf(await connect([forbidding.url, good.url]))).toBeUndefined();
  expect(await failureOf(await connect([forbidding.url, busy.url]))).toBeInstanceOf(PassingFault);
  expect(await failureOf(await connect([forbidding.url, forbidding.url]))).toBeInstanceOf(LastingFault);
});

test('the probe tries each address, delivers nothing, and says what to fix', async () => {
  const [good, guarded, down] = [await startEndpoint(), await startEndpoint({ token: 'other' }), await startEndpoint()];
  const page = await listen(answering(404, 'Not found'));
  const otherVersion = await listen(answering(500, writeFault({ code: 'VersionMismatch', text: '' }, '1.2')));
  down.stop();
  const urls = [good, guarded, down, page, otherVersion].map(({ url }) => url);
  expect(await probeCdb(cdbSettings.parse({ urls }))).toEqual([
    { name: `CDB at ${good.url}` },
    ...[/HTTP 401.*cdb.token/, /ECONNREFUSED.*cdb.urls/, /HTTP 404.*cdb.urls/, /cdb.soapVersion/].map(
      (text, index) => ({
        name: `CDB at ${urls[index + 1]}`,
        problem: expect.stringMatching(text),
      }),
    ),
  ]);
  expect(good.received).toEqual([]);
  expect(await probeCdb(cdbSettings.parse({ urls, codec: 'absent.mjs' }))).toMatchObject([
    { problem: expect.stringMatching(/no such file/) },
  ]);
});

test('a port completes though one address is down and the other spoils its first reply to every message', async () => {
  const down = await startEndpoint();
  const spoilers = FAILING.map(([, handler]) => handler);
  const seen = new Set();
  let cdbUrl: string;
  const flaky = await listen(async (request, response) => {
    const body = Buffer.concat(await request.toArray());
    const { status, text } = await post(cdbUrl, body);
    const [id] = /messageId>[^<]+/.exec(body);
    if (seen.has(id)) response.writeHead(status).end(text);
    else spoilers[seen.add(id).size % 3](request, response);
  });
  const settings = { cdb: { urls: [down.url, flaky.url], listen: { port: 0 } } };
  const sandbox = await openSandbox({ settings: { mALPHA: settings, mBETA: settings } });
  down.stop();
  cdbUrl = sandbox.inside.cdb.url;
  const port = await sandbox.port('+79070000001');
  await sandbox.moveTo('03-09 02:00');
  expect(await port.states()).toEqual(['completed', 'completed']);
  expect(seen.size).toBe(7);
  expect(await sandbox.beta.list('/port-ins')).toHaveLength(1);
  expect(await sandbox.alpha.list('/port-outs')).toHaveLength(1);
});

test('a CDB that says "100 Continue" unasked is heard out', async () => {
  const { url } = await listen((request, response) => {
    response.writeContinue();
    answering(200, GOOD)(request, response);
  });
  expect(await failureOf(await connect([url]))).toBeUndefined();
});

test.each([
  ['refuses it', (_request, response) => response.writeHead(413).end()],
  ['hangs up', (request) => request.once('data', () => request.socket.destroy())],
  ['stops reading', (request) => request.pause()],
])('a scan goes whole to the other address when the first %s half-way', async (_name, handler) => {
  const contentBase64 = randomBytes(12_000_000).toString('base64');
  const [bad, good] = [await listen(handler), await startEndpoint()];
  const client = await connect([bad.url, good.url], { timeoutMs: 8000 });
  await client.send({ ...message, documents: [{ ...message.documents[0], contentBase64 }] });
  expect(good.received.map((each) => each.message.documents[0].contentBase64 === contentBase64)).toEqual([true]);
});
