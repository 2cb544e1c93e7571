// The routes that our own processes set. Plain SQL, to write many in one statement.

import type { SrfGoal } from '../../processes/core/tasks.ts';
import type { OperatorCode } from '../../rules/messages.ts';
import { nationalDigits, type PhoneNumber } from '../../rules/numbers.ts';
import type { Instant } from '../../rules/time.ts';
import type { Sql } from '../database.ts';
import { isNumberOf } from '../queries/number-key.ts';
import { logging } from './change-log.ts';
import {
  ENTRY_COLUMNS,
  type NumberRoute,
  type RouteEntry,
  readRoute,
  routesAsJson,
  WRITING,
} from './ported-numbers.ts';

const LOGGING_OWN = logging('own', 'SELECT array_agg(number ORDER BY number) FROM written HAVING count(*) > 0');

export const ownRoute = (number: PhoneNumber, entry: RouteEntry): NumberRoute => ({
  ...entry,
  number: Number(nationalDigits(number)),
  reportedAt: null,
});

/** Facts of our own. An older fact never replaces a newer one. */
export const writeOwnRoutes = (sql: Sql, routes: NumberRoute[]) =>
  sql.query(`WITH ${WRITING} ${LOGGING_OWN}`, [routesAsJson(routes)]);

export const writeRoute = (sql: Sql, number: PhoneNumber, entry: RouteEntry) =>
  writeOwnRoutes(sql, [ownRoute(number, entry)]);

/** Takes back a route of our own that never came true, whatever its age. What the CDB has reported since stays. */
export async function restoreRoute(sql: Sql, number: PhoneNumber, former: RouteEntry | null): Promise<void> {
  await sql.query(
    `WITH written AS (DELETE FROM ported_numbers WHERE number = $1 AND reported_at IS NULL RETURNING number) ${LOGGING_OWN}`,
    [nationalDigits(number)],
  );
  if (former) await writeRoute(sql, number, former);
}

export interface RouteOrder {
  processId: string;
  number: PhoneNumber;
  goal: Exclude<SrfGoal, { type: 'restored' | 'mncChanged' }>;
}

function entryFor(goal: RouteOrder['goal']): RouteEntry {
  if (goal.type === 'returned') return { destination: null, portedAt: null, changedAt: goal.at };
  const { operator, mnc, region, isRangeHolder, countsAsPort, at } = goal;
  return {
    destination: isRangeHolder ? null : { operator, mnc, region },
    portedAt: countsAsPort ? at : null,
    changedAt: at,
  };
}

/** Also keeps each number's row as it was before the cut-over, which only the first try sees. */
export async function writeOrderedRoutes(sql: Sql, orders: RouteOrder[]): Promise<undefined[]> {
  const cutOvers = orders.filter(({ goal }) => goal.type === 'routed');
  await sql.query(
    `WITH ${WRITING}, kept AS (
       UPDATE process_numbers n SET former_route = jsonb_build_object('entry', (
         SELECT to_jsonb(entry) FROM (SELECT ${ENTRY_COLUMNS} FROM ported_numbers route WHERE number = right(n.number, 10)::bigint) entry))
       FROM unnest($2::text[], $3::text[]) AS ordered(process_id, number)
       WHERE ${isNumberOf('ordered.process_id', 'ordered.number')} AND former_route IS NULL
     ) ${LOGGING_OWN}`,
    [
      routesAsJson(orders.map(({ number, goal }) => ownRoute(number, entryFor(goal)))),
      cutOvers.map(({ processId }) => processId),
      cutOvers.map(({ number }) => number),
    ],
  );
  return orders.map(() => undefined);
}

export async function restoreFormerRoute(sql: Sql, processId: string, number: PhoneNumber): Promise<void> {
  const [row] = await sql.query<{ former: { entry: RouteEntry | null } | null }>(
    'SELECT former_route AS former FROM process_numbers WHERE process_id = $1 AND number = $2',
    [processId, number],
  );
  if (row?.former) await restoreRoute(sql, number, row.former.entry);
}

/** The date of the last port stays, and so does the route of a number that has left us since. */
export async function changeMnc(sql: Sql, number: PhoneNumber, operator: OperatorCode, mnc: string, at: Instant) {
  const route = await readRoute(sql, number);
  if (route?.destination?.operator !== operator) return;
  await writeRoute(sql, number, { ...route, destination: { ...route.destination, mnc }, changedAt: at });
}
