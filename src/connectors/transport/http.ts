// JSON over HTTP, for the connectors whose contract we define.
import type { LookupFunction } from 'node:net';
import { Agent, buildConnector, type Dispatcher } from 'undici';
import type { z } from 'zod';
import { describeError, LastingFault, PassingFault, symptomOf } from '../../engine/faults.ts';
import { createLimiter, type Limits, type Urgency } from './limiter.ts';
import { type Gated, LoginRefused, OPEN_GATE } from './login-gate.ts';
import { basicOf, openTunnel } from './proxy.ts';

export interface HttpTarget extends Limits, Gated {
  url: string;
  /** Sent as a bearer token, instead of any user and password in `url`. */
  token?: string;
  proxy?: string;
}

export interface JsonRequest {
  method: Dispatcher.HttpMethod;
  path: string;
  body?: object;
  urgency?: Urgency;
}

const MAX_REPLY_BYTES = 8 * 1024 * 1024;

function connectThrough(proxy: string): buildConnector.connector {
  const secure = buildConnector({});
  return (options, done) => {
    const isSecure = options.protocol === 'https:';
    openTunnel(proxy, options.hostname, options.port || (isSecure ? 443 : 80))
      .then((httpSocket) => (isSecure ? secure({ ...options, httpSocket }, done) : done(null, httpSocket)))
      .catch((error) => done(error, null));
  };
}

/** It follows no redirect. A proxy looks names up by itself. */
export const createDispatcher = ({ maxConnections, proxy }: Partial<HttpTarget> = {}, lookup?: LookupFunction): Agent =>
  new Agent({
    connections: maxConnections,
    maxResponseSize: MAX_REPLY_BYTES,
    connect: proxy ? connectThrough(proxy) : lookup && { lookup },
  });

interface Exchange {
  dispatcher: Agent;
  method: Dispatcher.HttpMethod;
  headers: Record<string, string>;
  body?: string;
  timeoutMs: number;
}

const utf8 = new TextDecoder();

/** By undici's `dispatch`: its `request` would make a stream and an abort signal for each reply. */
export function exchange(who: string, url: string, { dispatcher, method, headers, body, timeoutMs }: Exchange) {
  const { origin, pathname, search } = new URL(url);
  return new Promise<{ status: number; text: string }>((resolve, reject) => {
    const chunks: Buffer[] = [];
    let status = 0;
    let underWay: Dispatcher.DispatchController | undefined;
    let late: Error | undefined;
    const timer = setTimeout(() => {
      late = new PassingFault(`${who} did not answer in ${timeoutMs} ms`, { code: 'timeout' });
      reject(late);
      underWay?.abort(late);
    }, timeoutMs);
    dispatcher.dispatch(
      { origin, path: pathname + search, method, headers, body },
      {
        onRequestStart(controller) {
          underWay = controller;
          if (late) controller.abort(late);
        },
        onResponseStart(_, statusCode) {
          status = statusCode;
        },
        onResponseData: (_, chunk) => void chunks.push(chunk),
        onResponseEnd() {
          clearTimeout(timer);
          resolve({ status, text: utf8.decode(Buffer.concat(chunks)) });
        },
        onResponseError(_, error) {
          clearTimeout(timer);
          reject(new PassingFault(`${who} cannot be reached: ${describeError(error)}`, { code: 'unreachable' }));
        },
      },
    );
  });
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function adviceOn(status: number): string {
  if (status < 400) return 'Redirects are not followed, so put the final address in "url"';
  if (status === 401 || status === 403)
    return 'Check "token" or, without one, the user and password in "url", and their rights';
  if (status === 404 || status === 405) return 'Check the path in "url"';
  if (status === 429) return 'Set a lower "maxRequestsPerSecond"';
  return 'Its own log should say why';
}

/** Only a short code is passed on: a free text from billing or an HLR could hold a name or a SIM's key. */
function refusalOf(who: string, status: number, text: string): Error {
  const { code } = Object(parseJson(text));
  const quoted = typeof code === 'string' && /^[a-z][a-z_.-]{0,39}$/i.test(code) ? ` (${code})` : '';
  const quote = `HTTP ${status}${quoted}`;
  const message = `${who} answered ${quote}. ${adviceOn(status)}`;
  // A 403 may be about one subscriber, and must not stop the work on all the others.
  if (status === 401) return new LoginRefused(message, quote);
  if (status === 429) return new PassingFault(message, { code: 'busy', quote });
  if (status >= 500 || status === 408) return new PassingFault(message, { code: 'unavailable', quote });
  return new LastingFault(message, { code: 'refused', quote });
}

export function createJsonClient(who: string, target: HttpTarget) {
  const { url, token, timeoutMs, gate = OPEN_GATE } = target;
  const dispatcher = createDispatcher(target);
  const limiter = createLimiter(who, target);
  const { origin, pathname, search } = new URL(url);
  const base = origin + pathname.replace(/\/+$/, '');
  const authorization = token ? `Bearer ${token}` : basicOf(new URL(url));
  const headers = {
    accept: 'application/json',
    'content-type': 'application/json',
    ...(authorization && { authorization }),
  };

  async function ask({ method, path, body }: JsonRequest): Promise<string> {
    const options = { dispatcher, method, headers, body: body && JSON.stringify(body), timeoutMs };
    const { status, text } = await exchange(
      who,
      path ? base + path + search : origin + pathname + search,
      options,
    ).catch((error) => {
      throw new PassingFault(
        `${describeError(error)}. Check "url" and "timeoutMs", and that it is running`,
        symptomOf(error),
      );
    });
    if (status >= 300) throw refusalOf(who, status, text);
    return text;
  }

  const askInTurn = (request: JsonRequest) =>
    limiter.run(request.urgency ?? 'cutOver', () => gate.pass(() => ask(request)));

  return {
    /** A reply that does not fit `reply` is a passing fault: it is never taken for an answer. */
    async call<Reply>(request: JsonRequest, reply: z.ZodType<Reply>): Promise<Reply> {
      const parsed = reply.safeParse(parseJson(await askInTurn(request)));
      if (parsed.success) return parsed.data;
      const pointer = `/${parsed.error.issues[0]?.path.join('/')}`;
      throw new PassingFault(
        `${who} broke its contract at ${pointer} of the reply. Check it against docs/connectors.md`,
        { code: 'garbled' },
      );
    },
    /** For a request whose status says it all. */
    send: async (request: JsonRequest): Promise<void> => void (await askInTurn(request)),
    close() {
      limiter.close();
      return dispatcher.destroy();
    },
  };
}
