// The SIMs that processes put numbers on, or took them from. Plain SQL: these run in transactions and cut-overs.
import { createHash } from 'node:crypto';
import type { NumberEntry, Sim } from '../../processes/core/opening.ts';
import type { PhoneNumber } from '../../rules/numbers.ts';
import type { Sql, Transaction } from '../database.ts';
import { lockName } from './locks.ts';
import { isNumberOf } from './number-key.ts';

/** A lock for each of 10,000 SIMs would overflow PostgreSQL's lock table, so SIMs share this many. */
const LOCK_COUNT = 64;

const lockOf = (name: string) => `sims:${createHash('sha256').update(name).digest().readUInt8(0) % LOCK_COUNT}`;

/** Until the transaction ends, no other can promise these SIMs. Take it after every other lock. */
export function lockSims(sql: Transaction, names: string[]): void {
  if (names.length > 0) lockName(sql, ...new Set(names.map(lockOf)));
}

/** What open port-ins and reversals hold those of the SIMs for. */
export const holdsOnSims = (sql: Sql, by: keyof Sim, names: string[]) =>
  sql.query<{ name: string; number: PhoneNumber; processId: string }>(
    `SELECT ${by} AS name, number, process_id AS "processId" FROM process_numbers
     WHERE ${by} = ANY($1) AND ${by} IS NOT NULL AND state <> 'ported'
       AND (SELECT is_open AND kind IN ('port-in', 'reversal') FROM processes WHERE id = process_id)`,
    [names],
  );

export interface OwnSim extends Pick<NumberEntry, 'imsi' | 'iccid' | 'profile'> {
  /** Whether the SIM was barred when we took the number from it. Null if we have not. */
  wasSuspended: boolean | null;
  /** The same, in the port that this process reverses. A claim's bar does not count, for the port ended the claim. */
  wasSuspendedInPort: boolean | null;
  /** These are the process's. */
  kind: string;
  region: string | null;
  npId: string | null;
  externalId: string | null;
}

export interface HeldNumber {
  processId: string;
  number: PhoneNumber;
}

const keysOf = (numbers: HeldNumber[]) => [
  numbers.map(({ processId }) => processId),
  numbers.map(({ number }) => number),
];

/** One for each, in the same order. */
export async function findSims(sql: Sql, numbers: HeldNumber[]): Promise<(OwnSim | undefined)[]> {
  const rows = await sql.query<OwnSim & { place: number }>(
    `SELECT asked.place::int, n.imsi, n.iccid, n.profile, n.was_suspended AS "wasSuspended",
       p.snapshot->'state'->>'region' AS region, p.kind, p.np_id AS "npId", p.external_id AS "externalId",
       (SELECT former.was_suspended AND NOT EXISTS (
            SELECT FROM process_numbers claimed JOIN processes claim ON claim.id = claimed.process_id
            WHERE claimed.number = n.number AND claim.kind = 'debt-claim' AND claim.snapshot->'state' ? 'isVoid'
              AND claim.updated_at >= port.created_at)
        FROM process_numbers former JOIN processes port ON port.id = former.process_id
        WHERE port.id = p.snapshot->'state'->>'portId' AND former.number = n.number AND former.imsi = n.imsi) AS "wasSuspendedInPort"
     FROM unnest($1::text[], $2::text[]) WITH ORDINALITY AS asked(process_id, number, place)
       JOIN process_numbers n ON ${isNumberOf('asked.process_id', 'asked.number')} JOIN processes p ON p.id = n.process_id`,
    keysOf(numbers),
  );
  const found = new Map(rows.map(({ place, ...sim }) => [place - 1, sim]));
  return numbers.map((_, index) => found.get(index));
}

export type FormerSim = HeldNumber & { imsi: string; suspended: boolean };

/** A removal may bar the SIM on its way, so only the first try's word on that is kept. */
export const keepFormerSims = (sql: Sql, sims: FormerSim[]) =>
  sql.query(
    `UPDATE process_numbers n SET imsi = former.imsi, was_suspended = coalesce(was_suspended, former.suspended)
     FROM unnest($1::text[], $2::text[], $3::text[], $4::boolean[]) AS former(process_id, number, imsi, suspended)
     WHERE ${isNumberOf('former.process_id', 'former.number')}`,
    [...keysOf(sims), sims.map(({ imsi }) => imsi), sims.map(({ suspended }) => suspended)],
  );

/** Once the number is back on its SIM, so that a second removal reads the bar afresh. */
export const forgetBar = (sql: Sql, processId: string, number: PhoneNumber) =>
  sql.query('UPDATE process_numbers SET was_suspended = NULL WHERE process_id = $1 AND number = $2', [
    processId,
    number,
  ]);
