// HTTP for the client: connections kept alive, a deadline and a size limit. Node's client follows no redirect and,
// with an agent of our own, uses no proxy but the one given. undici is cheaper, but fails on an unasked "100 Continue".
import http from 'node:http';
import https from 'node:https';
import { inTurns } from '../../../bytes/slices.ts';
import { PassingFault } from '../../../engine/faults.ts';
import { sendThrough } from '../../transport/proxy.ts';
import { clientTlsOptions, NOT_PINNED, type TlsSettings } from '../tls.ts';

export interface Reply {
  status: number;
  contentType?: string;
  body: Buffer;
}

export interface Post {
  headers: Record<string, string>;
  body: Uint8Array;
  maxReplyBytes: number;
}

const IDLE_CONNECTION_MS = 30_000;

class StaleConnection extends Error {}

const CAUSES: [RegExp, string][] = [
  [/^CERT_HAS_EXPIRED$/, 'its certificate has expired'],
  [new RegExp(`${NOT_PINNED}|SELF_SIGNED|UNABLE_TO_(GET|VERIFY)`), 'its certificate is not in cdb.tls.cdbCertificates'],
  [/ALERT.*(CERTIFICATE|UNKNOWN_CA|HANDSHAKE)/, 'it refused our certificate'],
  [/^EPROTO$|WRONG_VERSION/, 'the TLS handshake failed'],
];

function connectionFault(code = 'no code'): Error {
  const ofTls = CAUSES.find(([codes]) => codes.test(code))?.[1];
  return new PassingFault(`${ofTls ?? 'the connection failed'} (${code})`, {
    code: ofTls ? 'untrusted' : 'unreachable',
    quote: code,
  });
}

const sendBody = (request: http.ClientRequest, body: Uint8Array): Promise<void> =>
  inTurns(body.length, async (start, end) => {
    if (request.destroyed) return;
    if (end === body.length) request.end(body.subarray(start));
    else await new Promise((sent) => request.write(body.subarray(start, end), sent));
  });

export function createTransport(timeoutMs: number, tls?: TlsSettings, proxy?: string) {
  const agentOptions = { keepAlive: true, timeout: IDLE_CONNECTION_MS };
  const plainAgent = new http.Agent(agentOptions);
  const tlsAgent = new https.Agent({ ...agentOptions, ...(tls && clientTlsOptions(tls)) });
  if (proxy) for (const agent of [plainAgent, tlsAgent]) sendThrough(proxy, agent);
  let isClosed = false;

  function postOnce(url: URL, { headers, body, maxReplyBytes }: Post, deadline: number): Promise<Reply> {
    return new Promise((resolve, reject) => {
      if (isClosed) throw new PassingFault('the client is closed', { code: 'stopping' });
      const [protocol, agent] = url.protocol === 'https:' ? [https, tlsAgent] : [http, plainAgent];
      const request = protocol.request(url, { method: 'POST', agent, headers });
      const fail = (error: Error) => {
        clearTimeout(timer);
        reject(error);
        request.destroy();
      };
      const timer = setTimeout(
        () => fail(new PassingFault(`no answer within ${timeoutMs} ms`, { code: 'timeout' })),
        deadline - performance.now(),
      );
      request.on('error', (error: NodeJS.ErrnoException) => {
        if (error instanceof PassingFault) return fail(error);
        const { code } = error as NodeJS.ErrnoException;
        const isStale = request.reusedSocket && (code === 'ECONNRESET' || code === 'EPIPE');
        fail(isStale ? new StaleConnection() : connectionFault(code));
      });
      request.on('response', (response) => {
        const chunks: Buffer[] = [];
        let bytes = 0;
        response.on('error', () => fail(new PassingFault('the reply broke off', { code: 'disconnected' })));
        response.on('data', (chunk: Buffer) => {
          bytes += chunk.length;
          if (bytes > maxReplyBytes)
            fail(new PassingFault(`the reply is larger than ${maxReplyBytes} bytes`, { code: 'garbled' }));
          else chunks.push(chunk);
        });
        response.on('end', () => {
          clearTimeout(timer);
          const contentType = response.headers['content-type'];
          resolve({ status: response.statusCode ?? 0, contentType, body: Buffer.concat(chunks) });
          // An early refusal: the rest of the request would hold the connection with no deadline.
          if (!request.writableFinished) request.destroy();
        });
      });
      sendBody(request, body).catch(fail);
    });
  }

  return {
    /** Throws `PassingFault` unless a whole reply arrives in time. */
    async post(url: URL, request: Post): Promise<Reply> {
      const deadline = performance.now() + timeoutMs;
      for (;;) {
        try {
          return await postOnce(url, request, deadline);
        } catch (error) {
          // The other side closed an idle connection as we took it. Each try uses one up, and a repeat is harmless.
          if (!(error instanceof StaleConnection)) throw error;
        }
      }
    },
    close() {
      isClosed = true;
      plainAgent.destroy();
      tlsAgent.destroy();
    },
  };
}
