// A scan travels beside its XML. Whatever is said of such a message must be what libxml2 says of the whole.
import { randomBytes } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';
import { scanIn, withScan } from '../../../src/bytes/scans.ts';
import { readCopy, writeCopy } from '../../../src/connectors/cdb/copies.ts';
import { defaultCodec } from '../../../src/connectors/cdb/default/default-codec.ts';
import { readAnySize, write, writeAnySize } from '../../../src/connectors/cdb/soap/any-size.ts';
import { loadContract } from '../../../src/connectors/cdb/soap/contract.ts';
import { readEnvelope } from '../../../src/connectors/cdb/soap/envelope.ts';
import { liftFromXml, restore } from '../../../src/connectors/cdb/soap/lifted.ts';
import { xmlOfBody } from '../../../src/connectors/cdb/soap/mtom.ts';
import { sample, xmlOf } from './link.ts';

const SIZE = 30_001;
const SCAN = randomBytes(SIZE).toString('base64');
const copy = { kind: 'application', fileName: 'Заявление.pdf', contentBase64: SCAN };
const message = sample('NP Create', { documents: [copy, copy] });
const { operation, content } = defaultCodec.encode(message);
const XML = await xmlOf(message);

const folder = mkdtempSync(join(tmpdir(), 'mnp-scans-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** Our WSDL, with another rule for a copy's content. */
function wsdlWith(rule, base = 'xs:base64Binary') {
  const home = mkdtempSync(join(folder, 'wsdl-'));
  const schema = readFileSync('wsdl/cdb.xsd', 'utf8').replace(
    /"xs:base64Binary">\s*<xs:maxLength[^>]*>/,
    `"${base}">${rule}`,
  );
  writeFileSync(join(home, 'cdb.xsd'), schema);
  writeFileSync(join(home, 'cdb.wsdl'), readFileSync('wsdl/cdb.wsdl'));
  return join(home, 'cdb.wsdl');
}

const outcomeOf = async (work) => {
  try {
    return await work();
  } catch (error) {
    return error.message;
  }
};

async function expectAsWhole(wsdlPath, text) {
  const xml = Buffer.from(text);
  const whole = await outcomeOf(() => readEnvelope(xml, loadContract(wsdlPath)));
  expect(await outcomeOf(() => readAnySize(wsdlPath, xml, {}))).toEqual(whole);
  return whole;
}

test('our own message is proved valid without its scans', async () => {
  const contract = loadContract(defaultCodec.wsdlPath);
  const { light, lifted } = await liftFromXml(Buffer.from(XML));
  expect(light.length).toBeLessThan(4096);
  expect(defaultCodec.decode(restore(readEnvelope(light, contract), lifted, contract.outline))).toEqual(message);
});

test.each([
  ['in lines', XML.replace(SCAN, SCAN.replace(/.{76}/g, '$&\n'))],
  ['cut short', XML.replace(SCAN, SCAN.slice(0, -1))],
  ['with a foreign character', XML.replace(SCAN, `!${SCAN}`)],
  ['in two parts', XML.replace(SCAN, `${SCAN.slice(0, 20_000)}<!---->${SCAN.slice(20_000)}`)],
  ['in a comment', XML.replace(SCAN, `<!-->${SCAN}<-->QQ==`)],
  ['in CDATA', XML.replace(SCAN, `<![CDATA[>${SCAN}<]]>`)],
  ['in place of a name', XML.replace(copy.fileName, SCAN)],
  ['in a header', XML.replace('<soap:Body>', `<soap:Header><a>${SCAN}</a></soap:Header>$&`)],
  ['before broken markup', XML.replace('</soap:Body>', '</soap:Boddy>')],
])('a scan %s is judged as in the whole message', (_form, xml) => {
  expect(xml).not.toBe(XML);
  return expectAsWhole(defaultCodec.wsdlPath, xml);
});

test.each([
  [`<xs:maxLength value="${SIZE}"/>`, undefined, true],
  [`<xs:maxLength value="${SIZE - 1}"/>`, undefined, false],
  [`<xs:minLength value="${SIZE}"/>`, undefined, true],
  ['<xs:length value="18"/>', undefined, false],
  ['<xs:pattern value="[^=]*"/>', undefined, false],
  [`<xs:maxLength value="${SIZE}"/>`, 'xs:string', false],
])("the schema's %s holds for a scan both ways", async (rule, base, isValid) => {
  const wsdlPath = wsdlWith(rule, base);
  expect(typeof (await expectAsWhole(wsdlPath, XML))).toBe(isValid ? 'object' : 'string');
  const written = await outcomeOf(() =>
    writeAnySize({ wsdlPath, version: '1.1', charset: 'utf-8' }, operation, content),
  );
  expect(written).toEqual(isValid ? expect.any(Object) : expect.stringContaining("Element 'content' breaks"));
});

test.each([
  ['utf-8', false],
  ['windows-1251', false],
  ['windows-1251', true],
])('a request in %s (MTOM: %s) is the one that is written whole', async (charset, mtom) => {
  const dialect = { wsdlPath: defaultCodec.wsdlPath, version: '1.1', charset, mtom };
  const xmlIn = ({ body, headers }) => xmlOfBody(body, headers['Content-Type']).toString();
  const { value: whole } = await write(dialect, operation, content);
  const request = await writeAnySize(dialect, operation, content);
  expect(xmlIn(request)).toBe(xmlIn(whole));
  expect(request.body.length).toBe(whole.body.length);
});

const DIALECT = { wsdlPath: defaultCodec.wsdlPath, version: '1.1', charset: 'utf-8' };
const asBytes = (bytes) => withScan({ kind: copy.kind, fileName: copy.fileName }, 'contentBase64', bytes);
async function throughTheWire(documents) {
  const request = defaultCodec.encode(sample('NP Create', { documents }));
  const { body } = await writeAnySize(DIALECT, request.operation, request.content);
  return readAnySize(DIALECT.wsdlPath, body, {});
}

test('a scan crosses the wire without its base64 ever being made whole', async () => {
  const scan = randomBytes(200_000);
  const encoding = vi.spyOn(scan, 'toString');
  const [arrived] = defaultCodec.decode(await throughTheWire([asBytes(scan)])).documents;
  expect(scanIn(arrived, 'contentBase64').equals(scan)).toBe(true);
  expect(encoding).not.toHaveBeenCalledWith('base64');
  expect(encoding).toHaveBeenCalled();
});

test('to a codec that knows nothing of this, a scan is a field like any other', async () => {
  const held = asBytes(Buffer.from(SCAN, 'base64'));
  expect([{ ...held }, structuredClone(held), JSON.parse(JSON.stringify(held))]).toEqual([copy, copy, copy]);
  held.contentBase64 = 'QQ==';
  expect(defaultCodec.decode(await throughTheWire([held])).documents).toEqual([{ ...copy, contentBase64: 'QQ==' }]);
});

test("the kit's helpers take a copy as an element's own text too", async () => {
  const element = (await throughTheWire([copy])).one('create').one('copy').one('content');
  const attributes = { File: copy.fileName };
  expect(writeCopy(readCopy(element, copy), { attributes }, '$value')).toEqual({ attributes, $value: SCAN });
});
