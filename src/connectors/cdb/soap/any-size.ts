// Reads and writes messages of any size: a small one at once, and a large one in a thread. One with scans is first tried
// without them. If that does not prove it valid it is judged whole, so a refusal is the same either way.
import { LONG_RUN } from '../../../bytes/base64.ts';
import { scanIn } from '../../../bytes/scans.ts';
import { asBuffer, inThread } from '../../threads/threads.ts';
import type { SoapVersion, WireFault } from '../codec/codec.ts';
import { InvalidMessage, type WireContent, WireElement } from '../wire.ts';
import { createRequestWriter, type RequestWriter, type SoapRequest } from './binding.ts';
import { type Charset, fromUtf8 } from './charset.ts';
import { loadContract } from './contract.ts';
import { checkEnvelope, InvalidEnvelope, type ReadingRules, readEnvelope } from './envelope.ts';
import { type Lifted, liftFromContent, liftFromXml, restore, withScansIn } from './lifted.ts';
import { createMtomPackage, xmlOfBody } from './mtom.ts';

const MAX_BYTES_IN_PLACE = 512 * 1024;
const BYTES_OF_TAGS = 32;

export interface Dialect {
  wsdlPath: string;
  version: SoapVersion;
  charset: Charset;
  mtom?: boolean;
}

export interface EncodedRequest extends Omit<SoapRequest, 'xml'> {
  body: Uint8Array;
}

/** Gives an element that has crossed from a thread its class back. */
const revive = ({ name, text, children, attributes, namespace, headers }: WireElement): WireElement =>
  Object.assign(new WireElement(name, text, children.map(revive), attributes, namespace), {
    headers: headers.map(revive),
  });

export async function readAnySize(
  wsdlPath: string,
  xml: Buffer,
  rules: ReadingRules,
): Promise<WireElement | WireFault> {
  const { light, lifted } = await liftFromXml(xml);
  return (lifted.size > 0 && (await readLight(wsdlPath, light, lifted, rules))) || readWhole(wsdlPath, xml, rules);
}

async function readLight(wsdlPath: string, light: Buffer, lifted: Lifted, rules: ReadingRules = {}) {
  const payload = await readWhole(wsdlPath, light, rules).catch(() => undefined);
  return payload instanceof WireElement ? restore(payload, lifted, loadContract(wsdlPath).outline) : undefined;
}

async function readWhole(wsdlPath: string, xml: Buffer, rules: ReadingRules): Promise<WireElement | WireFault> {
  if (xml.length <= MAX_BYTES_IN_PLACE) return readEnvelope(xml, loadContract(wsdlPath), rules);
  const payload = unwrap(await inThread(import.meta.url, read, wsdlPath, xml, rules));
  return 'children' in payload ? revive(payload) : { ...payload, detail: payload.detail && revive(payload.detail) };
}

export const read = (wsdlPath: string, xml: Uint8Array, rules: ReadingRules) =>
  outcomeOf(async () => readEnvelope(asBuffer(xml), loadContract(wsdlPath), rules));

const roughBytesOf = (value: unknown): number =>
  typeof value === 'object' && value !== null
    ? Object.keys(value).reduce(
        (sum, name) => sum + (scanIn(value, name)?.length ?? roughBytesOf(Reflect.get(value, name))),
        BYTES_OF_TAGS,
      )
    : BYTES_OF_TAGS + String(value).length;

/** Throws `InvalidMessage` unless the request fits the schema. */
export async function writeAnySize(
  dialect: Dialect,
  operation: string,
  content: WireContent | string,
): Promise<EncodedRequest> {
  const request = roughBytesOf(content) > LONG_RUN && (await writeLight(dialect, operation, content));
  return request || writeWhole(dialect, operation, content);
}

async function writeLight(dialect: Dialect, operation: string, content: WireContent | string) {
  const { light, lifted } = await liftFromContent(content);
  const request = lifted.size > 0 && (await writeWhole(dialect, operation, light).catch(() => undefined));
  if (!request) return undefined;
  const body = asBuffer(request.body);
  const isValid = await readLight(dialect.wsdlPath, xmlOfBody(body, request.headers['Content-Type']), lifted);
  return isValid && { ...request, body: await withScansIn(body, lifted, dialect.mtom) };
}

async function writeWhole(dialect: Dialect, operation: string, content: WireContent | string): Promise<EncodedRequest> {
  const isSmall = roughBytesOf(content) <= MAX_BYTES_IN_PLACE;
  const request = [dialect, operation, content] as const;
  return unwrap(await (isSmall ? write(...request) : inThread(import.meta.url, write, ...request)));
}

const writers = new Map<string, Promise<RequestWriter>>();

export function writerOf({ wsdlPath, version }: Dialect): Promise<RequestWriter> {
  const writer = writers.get(version + wsdlPath) ?? createRequestWriter(loadContract(wsdlPath), version);
  writers.set(version + wsdlPath, writer);
  return writer;
}

export function write(dialect: Dialect, operation: string, content: WireContent | string) {
  const { wsdlPath, charset, mtom } = dialect;
  const contract = loadContract(wsdlPath);
  return outcomeOf(async (): Promise<EncodedRequest> => {
    const writeRequest = await writerOf(dialect);
    const { xml, headers, output } = writeRequest(operation, content);
    const bytes = Buffer.from(xml);
    checkEnvelope(bytes, contract);
    const plainType = headers['Content-Type']?.replace('utf-8', charset) ?? '';
    if (!mtom) return { output, headers: { ...headers, 'Content-Type': plainType }, body: fromUtf8(bytes, charset) };
    // The schema knows nothing of attachments, so the request is checked whole and then written again.
    const { attach, pack } = createMtomPackage();
    const envelope = Buffer.from(writeRequest(operation, content, attach).xml);
    const { body, contentType } = pack(fromUtf8(envelope, charset), plainType);
    return { output, headers: { ...headers, 'Content-Type': contentType, 'MIME-Version': '1.0' }, body };
  });
}

/** An error would lose its class between threads, so a refusal crosses as data. */
type Outcome<Value> = { value: Value } | { refusal: WireFault };

async function outcomeOf<Value>(work: () => Promise<Value>): Promise<Outcome<Value>> {
  try {
    return { value: await work() };
  } catch (error) {
    if (!(error instanceof InvalidMessage)) throw error;
    return { refusal: { code: error instanceof InvalidEnvelope ? error.code : 'Client', text: error.message } };
  }
}

function unwrap<Value>(outcome: Outcome<Value>): Value {
  if ('value' in outcome) return outcome.value;
  throw new InvalidEnvelope(outcome.refusal.code, outcome.refusal.text);
}
