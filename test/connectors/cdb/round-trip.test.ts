import { randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SAMPLE_MESSAGES, sampleAcknowledgement } from '../../../src/connectors/cdb/codec/samples.ts';
import { defaultCodec } from '../../../src/connectors/cdb/default/default-codec.ts';
import { LastingFault } from '../../../src/engine/faults.ts';
import { TABLE_OF_MESSAGE } from '../../../src/rules/messages.ts';
import { sample, startLink } from './link.ts';

const MIB = 1024 * 1024;
const numbers = (count) => Array.from({ length: count }, (_, index) => `+7907${String(index).padStart(7, '0')}`);
const copy = (bytes) => ({ kind: 'other', fileName: 'scan.pdf', contentBase64: randomBytes(bytes).toString('base64') });

test('there is a sample of every type', () => {
  const types = new Set(SAMPLE_MESSAGES.map(({ type }) => type));
  expect(types).toEqual(new Set([...Object.keys(TABLE_OF_MESSAGE), 'Unknown']));
});

test.each(['1.1', '1.2'])('every sample and its acknowledgement cross SOAP %s unchanged', async (soapVersion) => {
  const link = await startLink({ codec: { ...defaultCodec, soapVersion } });
  for (const message of SAMPLE_MESSAGES) {
    const onWire = [];
    expect(await link.client.send(message, (xml) => onWire.push(xml.toString()))).toStrictEqual(
      sampleAcknowledgement(message),
    );
    expect(link.received.at(-1).message).toStrictEqual(message);
    expect(onWire).toEqual([link.received.at(-1).xml]);
    expect(onWire[0].includes('2003/05/soap-envelope')).toBe(soapVersion === '1.2');
  }
});

test('numbers go as ten digits, the NPId as text and instants with an offset', async () => {
  const link = await startLink();
  await link.carry(sample('Complete', { npId: '0007199254740993' }));
  expect(link.received[0].xml.replaceAll('np:', '')).toContain(
    '<sentAt>2027-03-01T10:15:00+03:00</sentAt><npId>0007199254740993</npId><type>Complete</type>' +
      '<cutOver><number>9070000001</number>',
  );
});

test.each([
  '',
  '   ',
  ' a\r\nb\r\tc ',
  '<![CDATA[x]]></text><text><![CDATA[y]]>',
  '<![CDATA[<?xml version="1.0"?><a/>]]>',
  '<!DOCTYPE a> &amp; &#0; $& \'"',
  '\uFEFFё😀 that starts with a byte order mark',
])('the text %j arrives as it was written', async (text) => {
  const { carry } = await startLink();
  expect((await carry(sample('NP Terminate', { text }))).text).toBe(text);
});

test('any text is sendable, and loses only what XML cannot carry', async () => {
  const { carry } = await startLink();
  const isXml = (code) =>
    [9, 10, 13].includes(code) || (code >= 0x20 && code < 0xd800) || (code >= 0xe000 && code < 0xfffe) || code > 0xffff;
  const unit = fc.oneof(fc.nat(0x7f), fc.nat(0xffff), fc.nat(0x10ffff)).map((code) => String.fromCodePoint(code));
  await fc.assert(
    fc.asyncProperty(fc.string({ unit, maxLength: 40 }), async (text) => {
      const expected = [...text].map((each) => (isXml(each.codePointAt(0)) ? each : '\uFFFD')).join('');
      expect((await carry(sample('NP Terminate', { text }))).text).toBe(expected);
    }),
    { examples: [['a\0b\x1b\uD800\uFFFF']] },
  );
});

test.each([0, -1, 2 ** 31, Number.MAX_SAFE_INTEGER])('the reason code %d passes', async (code) => {
  const { carry } = await startLink();
  expect((await carry(sample('NP Donor Reject', { reasons: [{ code }] }))).reasons).toEqual([{ code }]);
});

test.each(['Уведомление № 5', 'constructor', 'Unknown'])('the unknown type %s passes', async (name) => {
  const { carry } = await startLink();
  expect(await carry(sample('Unknown', { name }))).toMatchObject({ type: 'Unknown', name });
});

test('10,000 numbers with 30 MiB of copies pass, and hold the event loop only for moments', {
  timeout: 120_000,
}, async () => {
  const { carry } = await startLink();
  const message = sample('NP Create', { numbers: numbers(10_000), documents: [copy(20 * MIB + 4096), copy(10 * MIB)] });
  const turns = [performance.now()];
  const ticking = setInterval(() => turns.push(performance.now()), 1);
  const arrived = await carry(message).finally(() => clearInterval(ticking));
  turns.push(performance.now());
  const longestTurn = Math.max(...turns.slice(1).map((at, index) => at - turns[index]));
  expect(longestTurn / (turns.at(-1) - turns[0])).toBeLessThan(0.4);
  // As text, because a failed comparison of objects would print 40 MiB.
  expect(arrived.numbers).toEqual(message.numbers);
  expect(JSON.stringify(arrived.documents) === JSON.stringify(message.documents)).toBe(true);
});

test('50,000 reasons pass', { timeout: 120_000 }, async () => {
  const { carry } = await startLink();
  const reasons = numbers(50_000).map((number) => ({ code: 3013, number, text: 'Причина' }));
  expect((await carry(sample('NP CDB Reject', { reasons }))).reasons).toEqual(reasons);
});

test.each([
  ['10,001 numbers', () => sample('NP Create', { numbers: numbers(10_001) }), /'number' is not expected/],
  ['no number', () => sample('NP Return', { numbers: [] }), /expected: number/],
  ['50,001 reasons', () => sample('NP Donor Reject', { reasons: Array(50_001).fill({ code: 1 }) }), /'reason'/],
  ['a copy over the limit', () => sample('NP Cancel', { documents: [copy(21 * MIB + 1)] }), /'content'.*maxLength/],
  ['an id of 101 characters', () => sample('NP Resume', { messageId: 'a'.repeat(101) }), /'messageId'.*maxLength/],
  ['a foreign number', () => sample('Deactivate', { number: '+19070000001' }), /'number'.*pattern/],
  ['a time that is none', () => sample('NP Change', { portAt: Number.NaN }), /NP Change cannot be sent/],
])('a message with %s is never sent', { timeout: 120_000 }, async (_name, make, text) => {
  const link = await startLink();
  const error = await link.client.send(make()).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(LastingFault);
  expect(error.message).toMatch(text);
  expect(link.received).toEqual([]);
});
