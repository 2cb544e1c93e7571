// Runs one operation of the WSDL at whichever of the other side's addresses serves.

import { discard } from '../../../bytes/discard.ts';
import { describeError, LastingFault, PassingFault } from '../../../engine/faults.ts';
import type { Symptom } from '../../../rules/diagnoses.ts';
import { type Finding, findingOf } from '../../findings.ts';
import { asBuffer } from '../../threads/threads.ts';
import type { Codec, SoapVersion, WireFault, WireRequest } from '../codec/codec.ts';
import { explain } from '../codec/decoded.ts';
import { credentialsOf, type Login } from '../secrets.ts';
import { type EncodedRequest, readAnySize, writeAnySize, writerOf } from '../soap/any-size.ts';
import { type Charset, fromUtf8 } from '../soap/charset.ts';
import { bareText, envelopeOf, MEDIA_TYPES, versionOf } from '../soap/envelope.ts';
import { xmlOfBody } from '../soap/mtom.ts';
import { createTransport, type Reply } from '../soap/transport.ts';
import { fullName } from '../soap/xml.ts';
import type { TlsSettings } from '../tls.ts';
import { WireElement } from '../wire.ts';

export interface CallerOptions {
  /** The other side's connection points (Appendix 1, clause 2), tried in turn. */
  urls: string[];
  codec: Codec;
  /** For each address, from connecting to the reply's last byte. */
  timeoutMs: number;
  /** A shared secret, sent as a bearer token. */
  token?: string;
  /** Sent instead of the token. */
  basic?: Login;
  tls?: TlsSettings;
  proxy?: string;
  soapVersion?: SoapVersion;
  charset?: Charset;
  lenient?: boolean;
}

export interface Answer {
  /** An element without a name is bare text. */
  payload: WireElement | WireFault;
  xml: Buffer;
  isOneWay: boolean;
}

export interface Call<Result> {
  /** A `PassingFault` from it sends the request on to the next address. */
  read(answer: Answer): Result;
  /** Sees the envelope once, before it is sent. */
  onWire?(xml: Buffer): void;
  maxReplyBytes?: number;
}

const LASTING_STATUSES: Record<number, string> = {
  401: 'our credentials were refused',
  403: 'our credentials were refused',
  413: 'the message is too large for it',
};
const MAX_FAULT_TEXT_LENGTH = 500;
const MAX_REPLY_BYTES = 1024 * 1024;
/** A reply may echo the request, in base64 or escaped. */
const ECHO_GROWTH = 2;

/** One address turned us away before it read the message. Another may be set up otherwise. */
class TurnedAway extends LastingFault {}

/** The request breaks the contract, and went nowhere. */
export class Unsendable extends LastingFault {}

/** Not enumerable, because its words are the other side's own and an error may be logged whole. */
const withFault = (error: Error, fault?: WireFault): Error => Object.defineProperty(error, 'fault', { value: fault });
export const faultIn = (error: unknown): WireFault | undefined => (error as { fault?: WireFault } | undefined)?.fault;

export function errorOf(fault: WireFault, clean: (text: string) => string): Error {
  const quote = clean(fault.text).slice(0, MAX_FAULT_TEXT_LENGTH);
  const text = `${fault.code} fault: ${quote}`;
  return withFault(
    fault.code === 'Server'
      ? new PassingFault(text, { code: 'unavailable', quote })
      : new LastingFault(text, { code: 'refused', quote }),
    fault,
  );
}

export function createCaller(options: CallerOptions) {
  const { urls, codec, timeoutMs, token, tls, lenient, charset = 'utf-8' } = options;
  const { wsdlPath, mtom, understoodHeaders } = codec;
  const version = options.soapVersion ?? codec.soapVersion ?? '1.1';
  const dialect = { wsdlPath, version, charset, mtom };
  // Now, so that the first message does not hold up the process. A failure is told to that message.
  writerOf(dialect).catch(() => {});
  let addresses = readAddresses(urls);
  if (token && /[^\x20-\x7E]/.test(token)) throw new Error("The CDB link's token must be printable ASCII");
  const credentials = credentialsOf(token, options.basic);
  const authorization = credentials && { Authorization: `${credentials.scheme} ${credentials.value}` };
  const transport = createTransport(timeoutMs, tls, options.proxy);

  function post(url: URL, { body, headers }: EncodedRequest, maxReplyBytes?: number): Promise<Reply> {
    return transport.post(url, {
      headers: { 'Content-Length': String(body.length), ...headers, ...authorization },
      body,
      maxReplyBytes: maxReplyBytes ?? MAX_REPLY_BYTES + ECHO_GROWTH * body.length,
    });
  }

  async function readReply({ status, body, contentType }: Reply, isOneWay = false) {
    const quote = `HTTP ${status}`;
    const refusal = LASTING_STATUSES[status];
    if (refusal)
      throw new TurnedAway(`${refusal} (HTTP ${status})`, {
        code: status === 413 ? 'tooLarge' : 'loginRefused',
        quote,
      });
    if (status >= 300 && status < 400)
      throw new PassingFault(`it redirects (HTTP ${status}), which is never followed`, {
        code: 'misconfigured',
        quote,
      });
    const mayBeBare = isOneWay || codec.decodeText !== undefined;
    let read: Omit<Answer, 'isOneWay'>;
    try {
      const xml = xmlOfBody(body, contentType);
      const isBare = mayBeBare && !versionOf(xml);
      const rules = { lenient, understoodHeaders, mayBeBare, isOneWay };
      read = { xml, payload: isBare ? bareText(xml.toString()) : await readAnySize(wsdlPath, xml, rules) };
    } catch (error) {
      throw new PassingFault(`HTTP ${status} without a valid reply: ${explain(error)}`, {
        code: status >= 500 ? 'unavailable' : 'garbled',
        quote,
      });
    }
    if (read.payload instanceof WireElement && status >= 300)
      throw new PassingFault(quote, { code: 'unavailable', quote });
    return read;
  }

  async function tryInTurn<Result>(attempt: (url: URL) => Promise<Result>): Promise<Result> {
    const failures: string[] = [];
    let mayHeal = false;
    let fault: WireFault | undefined;
    let symptom: Symptom | undefined;
    for (const url of addresses) {
      try {
        const result = await attempt(url);
        // Stay with the address that works, or every message would wait out the dead one's timeout.
        if (failures.length > 0) addresses = [url, ...addresses.filter((other) => other !== url)];
        return result;
      } catch (error) {
        if (!(error instanceof PassingFault || error instanceof LastingFault)) throw error;
        const failure = `${url.origin}: ${error.message}`;
        fault = faultIn(error) ?? fault;
        if (error instanceof PassingFault || !mayHeal) symptom = error.symptom;
        if (error instanceof PassingFault) mayHeal = true;
        else if (!(error instanceof TurnedAway))
          throw withFault(new LastingFault(failure, error.symptom), faultIn(error));
        failures.push(failure);
      }
    }
    throw withFault(new (mayHeal ? PassingFault : LastingFault)(failures.join('; '), symptom), fault);
  }

  async function call<Result>({ operation, content }: WireRequest, how: Call<Result>): Promise<Result> {
    const request = await writeAnySize(dialect, operation, content).catch((error) => {
      throw error instanceof PassingFault ? error : new Unsendable(explain(error));
    });
    how.onWire?.(xmlOfBody(asBuffer(request.body), request.headers['Content-Type']));
    const isOneWay = request.output === undefined;
    return tryInTurn(async (url) => {
      const reply = await post(url, request, how.maxReplyBytes);
      const { payload, xml } = await readReply(reply, isOneWay);
      if (payload instanceof WireElement && payload.name && fullName(payload) !== request.output) {
        throw new PassingFault("the reply is not the operation's output", { code: 'garbled' });
      }
      return how.read({ payload, xml, isOneWay });
    }).finally(() => {
      // A watcher may have kept it.
      if (!how.onWire) discard(request.body);
    });
  }

  const probeAddress = (url: URL): Promise<Finding> =>
    findingOf(`CDB at ${url.origin}${url.pathname}`, async () => {
      const headers = { 'Content-Type': `${MEDIA_TYPES[version]}; charset=${charset}`, SOAPAction: '""' };
      // It asks for no operation, so a SOAP server answers it with a fault and does nothing.
      const body = fromUtf8(Buffer.from(envelopeOf('', version)), charset);
      try {
        const { payload } = await readReply(await post(url, { body, headers }));
        const isOtherVersion = 'code' in payload && payload.code === 'VersionMismatch';
        return isOtherVersion ? 'It speaks the other version of SOAP. Change cdb.soapVersion' : undefined;
      } catch (error) {
        const remedy =
          error instanceof LastingFault ? 'cdb.token, cdb.basic and cdb.tls' : 'cdb.urls, cdb.tls and the firewall';
        return `Cannot reach it: ${describeError(error)}. Check ${remedy}`;
      }
    });

  return { call, probe: () => Promise.all(readAddresses(urls).map(probeAddress)), close: transport.close };
}

export type Caller = ReturnType<typeof createCaller>;

function readAddresses(urls: string[]): URL[] {
  if (urls.length === 0 || !urls.every((url) => /^https?:/i.test(url) && URL.canParse(url))) {
    throw new Error('The CDB link needs at least one address, and each must be an http or https URL');
  }
  return urls.map((url) => new URL(url));
}
