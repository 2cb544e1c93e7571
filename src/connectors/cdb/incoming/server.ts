// The HTTP side of the endpoint that the CDB calls.
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { TLSSocket } from 'node:tls';
import { turnsForLarge } from '../../../bytes/turns.ts';
import { LastingFault, PassingFault } from '../../../engine/faults.ts';
import { BodyRefusal, createBodyReader } from '../../transport/bodies.ts';
import type { SoapVersion, WireFault } from '../codec/codec.ts';
import { credentialsOf, isSameSecret, type Login, secretsOf } from '../secrets.ts';
import { wsdlAt } from '../soap/contract.ts';
import { InvalidEnvelope, MEDIA_TYPES, versionOf, writeFault } from '../soap/envelope.ts';
import { MAX_MESSAGE_BYTES } from '../soap/markup-limits.ts';
import { parameterOf, xmlOfBody } from '../soap/mtom.ts';
import { type AnswererOptions, createAnswerer, type HttpAnswer, incomingContractOf } from './answerer.ts';

export type CdbEndpointOptions = AnswererOptions & {
  /** A shared secret that every message must carry as a bearer token. */
  token?: string;
  /** Required instead of the token. */
  basic?: Login;
  /** Counted after decompression. */
  maxBodyBytes?: number;
  /** Hears of every error that is neither the sender's nor a `PassingFault`. */
  onError(error: unknown): void;
};

/** Reading and storing a scan takes four times its size in memory, so larger messages take turns. */
const MAX_BYTES_OUT_OF_TURN = 4 * 1024 * 1024;

const SERVER_FAULT: WireFault = { code: 'Server', text: 'The message could not be taken now. Send it again later.' };

/** A request that is turned away before its XML is looked at. */
class HttpRefusal extends LastingFault {
  readonly status: number;
  readonly headers: Record<string, string>;

  constructor(status: number, text: string, headers: Record<string, string> = {}) {
    super(text);
    this.status = status;
    this.headers = headers;
  }
}

/** Answers on every path, so that the CDB may be given whichever its own WSDL names. */
export async function createCdbEndpoint(options: CdbEndpointOptions): Promise<RequestListener> {
  const { codec, maxBodyBytes = MAX_MESSAGE_BYTES } = options;
  const answer = createAnswerer(options);
  const admit = createGate(options);
  // A budget of its own, which no request to the REST API can use up.
  const withBody = createBodyReader();
  const inTurn = turnsForLarge(MAX_BYTES_OUT_OF_TURN);

  function faultFor(error: unknown): WireFault {
    if (error instanceof BodyRefusal) {
      options.onRefusal?.(`A request to the CDB's endpoint was refused: ${error.message}`);
      // A sender takes a Client fault as final, and a slow line or a full budget passes.
      return { code: error.status === 408 || error.status === 503 ? 'Server' : 'Client', text: error.message };
    }
    if (error instanceof LastingFault) {
      const text = secretsOf(codec).hideIn(error.message);
      options.onRefusal?.(`A request to the CDB's endpoint was refused: ${text}`);
      return { code: error instanceof InvalidEnvelope ? error.code : 'Client', text };
    }
    if (!(error instanceof PassingFault)) options.onError(error);
    return SERVER_FAULT;
  }

  return async (request, response) => {
    const { method, url = '', headers } = request;
    let version: SoapVersion = headers['content-type']?.toLowerCase().includes(MEDIA_TYPES['1.2']) ? '1.2' : '1.1';
    try {
      if (method === 'GET' && /\?wsdl\b/i.test(url)) {
        const text = wsdlAt(incomingContractOf(codec), addressOf(request));
        return send(response, { status: 200, mediaType: MEDIA_TYPES['1.1'], text });
      }
      admit(request);
      await withBody(request, maxBodyBytes, async (body) => {
        const xml = xmlOfBody(body, headers['content-type']);
        version = versionOf(xml) ?? version;
        send(response, await inTurn(xml.length, () => answer(xml, version, actionOf(request))));
      });
    } catch (error) {
      const fault = faultFor(error);
      const http = error instanceof HttpRefusal || error instanceof BodyRefusal ? error : undefined;
      // SOAP 1.1 sends every fault with 500; 1.2 sends the sender's with 400.
      const status = http?.status ?? (version === '1.2' && fault.code === 'Client' ? 400 : 500);
      send(response, { status, mediaType: MEDIA_TYPES[version], text: writeFault(fault, version) }, http?.headers);
    }
  };
}

const CHALLENGES = {
  Bearer: ['The bearer token is missing or wrong', 'Bearer'],
  Basic: ['The login or the password is missing or wrong', 'Basic realm="mnp-agent", charset="UTF-8"'],
} as const;

function createGate({ token, basic }: CdbEndpointOptions) {
  const expected = credentialsOf(token, basic);
  return ({ method, headers }: IncomingMessage): void => {
    if (method !== 'POST') throw new HttpRefusal(405, 'POST a SOAP message here, or GET ?wsdl', { Allow: 'POST' });
    if (!expected) return;
    const [, scheme, value] = /^(\w+) (.*)$/.exec(headers.authorization ?? '') ?? [];
    if (scheme?.toLowerCase() === expected.scheme.toLowerCase() && isSameSecret(value, expected.value)) return;
    const [text, challenge] = CHALLENGES[expected.scheme];
    throw new HttpRefusal(401, text, { 'WWW-Authenticate': challenge });
  };
}

/** SOAP 1.1 has a header for it, and 1.2 a parameter of the media type, which MTOM wraps in its own. */
function actionOf({ headers }: IncomingMessage): string | undefined {
  const { soapaction, 'content-type': type = '' } = headers;
  if (soapaction) return String(soapaction).replace(/^"|"$/g, '');
  return parameterOf(type, 'action') ?? parameterOf(parameterOf(type, 'start-info') ?? '', 'action');
}

const addressOf = ({ socket, headers, url = '' }: IncomingMessage): string =>
  `${socket instanceof TLSSocket ? 'https' : 'http'}://${headers.host ?? 'localhost'}${url.replace(/\?.*/, '')}`;

function send(response: ServerResponse, { status, mediaType, text }: HttpAnswer, headers = {}): void {
  const own = { 'Content-Type': `${mediaType}; charset=utf-8`, 'Content-Length': Buffer.byteLength(text) };
  response.writeHead(status, { ...own, ...headers }).end(text);
}
