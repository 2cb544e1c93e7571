// Ports as a rig's CRM makes them.
import pLimit from 'p-limit';
import { request } from 'undici';

const CRM_CONNECTIONS = 16;
const COPY = Buffer.alloc(2048, '%PDF-1.4 ').toString('base64');

/** The moments after the application at which something is due, for a port on the short track. */
export const DEBT_FIXED = '2027-03-04T00:00:00+03:00';
export const REMINDER = '2027-03-08T12:00:00+03:00';
export const PORT_TIME = '2027-03-09T01:00:00+03:00';

export const numbersFrom = (first, count) =>
  Array.from({ length: count }, (_, index) => `+7${9_070_000_000 + first + index}`);
export const imsiOf = (number) => `25072${number.slice(2)}`;

/** Gives the numbers to a new subscriber of the donor's, and returns that subscriber's application. */
export function applicationFor({ donor }, numbers) {
  const subscriber = {
    kind: 'person',
    lastName: 'Образцова',
    firstName: 'Анна',
    document: { series: '00 00', number: numbers[0].slice(-6) },
  };
  for (const number of numbers) donor.subscribe(number, { subscriber, status: 'active' });
  return {
    externalId: `crm-${numbers[0].slice(2)}`,
    numbers: numbers.map((number) => ({ number, imsi: imsiOf(number) })),
    subscriber,
    applicationDate: '2027-03-01',
    documents: [{ kind: 'application', fileName: 'application.pdf', contentBase64: COPY }],
  };
}

export async function call({ apiKey, urls }, path, body, { url = urls[0], headers } = {}) {
  const response = await request(`${url}/v1${path}`, {
    method: body ? 'POST' : 'GET',
    headers: { authorization: `Bearer ${apiKey}`, 'content-type': 'application/json', ...headers },
    body: body && JSON.stringify(body),
  });
  const answer = await response.body.json();
  if (response.statusCode < 300) return answer;
  throw Object.assign(new Error(`${path} answered ${response.statusCode}: ${answer.detail}`), {
    status: response.statusCode,
  });
}

/** Takes each list of numbers, as one application, up to the eve of its cut-over. */
export async function bringToEve(rig, lists, apply = applicationFor) {
  await pLimit(CRM_CONNECTIONS).map(lists, (numbers) => call(rig.recipient, '/port-ins', apply(rig, numbers)));
  for (const moment of [DEBT_FIXED, REMINDER]) {
    await rig.settle();
    await rig.setTime(moment);
  }
  await rig.settle();
}

export async function cutOver(rig, lists) {
  await rig.setTime(PORT_TIME);
  await rig.settle();
  await checkMoved(rig, lists);
}

/** Fails unless every number has really moved, and both agents say so. */
export async function checkMoved({ donor, recipient }, lists) {
  const stray = lists
    .flat()
    .find((number) => donor.hlr.read(number) || recipient.hlr.read(number)?.imsi !== imsiOf(number));
  if (stray) throw new Error(`${stray} has not moved`);
  for (const { code, database } of [donor, recipient]) {
    const [open] = await database.query('SELECT kind, status FROM processes WHERE is_open LIMIT 1');
    if (open) throw new Error(`${code} still has a ${open.kind} that is ${open.status}`);
  }
}
