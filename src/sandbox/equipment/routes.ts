// The HTTP contracts of docs/connectors.md, over the stand-ins. Without Express, which costs several times what they do,
// on the cores that the benchmarks share with the agents.
import type { IncomingMessage, RequestListener } from 'node:http';
import { BodyRefusal, createBodyReader } from '../../connectors/transport/bodies.ts';
import type { Clock } from '../../engine/clock.ts';
import type { OperatorCode } from '../../rules/messages.ts';
import type { PhoneNumber } from '../../rules/numbers.ts';
import type { Lag } from '../lag.ts';
import type { Equipment } from './equipment.ts';

const MAX_BODY_BYTES = 1024 * 1024;

type Answer = [status: number, body: object];

/** `key` is the path's last segment, where the route has a `*`. */
type Route = (
  equipment: Equipment,
  request: { key: string; body: ReturnType<typeof JSON.parse>; clock: Clock },
) => Answer;

const ROUTES: Record<string, Route> = {
  'POST billing/subscribers/look-up': ({ billing }, { body }) => [200, billing.lookUpSubscriber(body)],
  'POST billing/balances/look-up'({ billing }, { body }) {
    const period = {
      fixedAt: Date.parse(body.fixedAt),
      chargedUntil: Date.parse(body.chargedUntil),
      paidUntil: Date.parse(body.paidUntil),
    };
    const account = (number: PhoneNumber) => ({ id: number, numbers: [number], ...billing.balanceOf(number, period) });
    return [200, { accounts: body.numbers.map(account) }];
  },
  'GET hlr/subscribers/*': ({ hlr }, { key }) => [200, hlr.read(`+${key}`) ?? { imsi: null }],
  'GET hlr/sims/*': ({ hlr }, { key }) => [200, hlr.readSim(key)],
  'PUT hlr/subscribers/*'({ hlr }, { key, body }) {
    if (hlr.missingSims.has(body.imsi)) return [409, { code: 'unknown-imsi' }];
    return hlr.write(`+${key}`, body) ? [200, {}] : [409, { code: 'imsi-in-use' }];
  },
  'DELETE hlr/subscribers/*'({ hlr }, { key }) {
    hlr.remove(`+${key}`);
    return [200, {}];
  },
  'GET sms/health': () => [200, {}],
  'POST sms'({ texts }, { body: { id, to, text }, clock }) {
    if (!texts.has(id)) texts.set(id, { number: to, text, sentAt: clock.now() });
    return [200, {}];
  },
};

/** Serves each operator's equipment under its code. */
export function serveEquipment(all: Map<OperatorCode, Equipment>, clock: Clock, lag?: Lag): RequestListener {
  const withBody = createBodyReader();

  async function answer({ method, url = '', headers }: IncomingMessage, bytes: Buffer): Promise<Answer> {
    const isJson = headers['content-type']?.startsWith('application/json');
    const body = isJson ? JSON.parse(bytes.toString() || '{}') : undefined;
    const [, code = '', ...path] = url.replace(/\/?(\?.*)?$/, '').split('/');
    const route = ROUTES[`${method} ${path.join('/')}`] ?? ROUTES[`${method} ${path.slice(0, -1).join('/')}/*`];
    const equipment = all.get(code);
    if (!equipment || !route) return [404, {}];
    const system = path[0] as 'billing' | 'hlr' | 'sms';
    if (lag) await lag(code, system);
    const fault = equipment.faults[system];
    if (fault) return fault === 'down' ? [503, { code: 'down' }] : [403, { code: 'refused' }];
    return route(equipment, { key: path.at(-1) ?? '', body, clock });
  }

  return async (request, response) => {
    const [status, body] = await withBody(request, MAX_BODY_BYTES, (bytes) => answer(request, bytes)).catch(
      (error): Answer => [error instanceof BodyRefusal ? error.status : error instanceof SyntaxError ? 400 : 500, {}],
    );
    response.statusCode = status;
    response.setHeader('content-type', 'application/json; charset=utf-8').end(JSON.stringify(body));
  };
}
