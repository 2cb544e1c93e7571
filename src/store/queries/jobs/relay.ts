// Which jobs are due, and which were lost. Plain SQL, for SKIP LOCKED and for doing each step in one statement.

import { RANKS } from '../../../processes/core/tasks.ts';
import type { Instant } from '../../../rules/time.ts';
import type { Database, Transaction } from '../../database.ts';
import { CLAIM, CLAIMED_COLUMNS, type ClaimedJob, HEAD_OF_LANE, IS_FIRST_IN_LANE, LEASE_SECONDS } from './job.ts';

export const IS_DUE = `state IN ('pending', 'retrying') AND leased_until IS NULL AND NOT is_parked AND due_at <= $1`;

/** When a job that others are parked behind has finished, the first of them comes out and takes over that mark. */
const UNPARK = `
  finished AS (
    UPDATE jobs SET has_followers = false
    WHERE id = ANY(ARRAY(SELECT id FROM jobs WHERE has_followers AND finished_at IS NOT NULL FOR UPDATE SKIP LOCKED))
    RETURNING lane
  ), unparked AS (
    UPDATE jobs SET is_parked = false, has_followers = true
    WHERE id = ANY(ARRAY(
      SELECT (SELECT id FROM jobs WHERE lane = ANY(ARRAY[finished.lane]) AND finished_at IS NULL AND is_parked ORDER BY lane, id LIMIT 1) FROM finished
    ))
    RETURNING id
  )`;

/** Rank by rank, so that a backlog or the jobs of later days are never read through. For `ANY`, see `HEAD_OF_LANE`. */
const NEXT_DUE = `
  SELECT next.id FROM unnest($2::text[], $3::int[]) AS wanted(queue, count) CROSS JOIN LATERAL (
    SELECT id FROM unnest('{${Object.values(RANKS)}}'::smallint[]) AS ranks(rank) CROSS JOIN LATERAL (
      SELECT id FROM jobs j
      WHERE j.queue = ANY(ARRAY[wanted.queue]) AND j.rank = ranks.rank AND ${IS_DUE}
        AND id <> ALL($4::bigint[]) AND ${IS_FIRST_IN_LANE}
      ORDER BY j.queue, due_at LIMIT wanted.count FOR UPDATE SKIP LOCKED
    ) due WHERE ranks.rank < ${RANKS.bulk} OR wanted.queue <> ALL($5::text[]) LIMIT wanted.count
  ) next`;

export interface Demand {
  /** The most jobs of each queue. A newer release may have other queues, and relays to them itself. */
  counts: [queue: string, count: number][];
  exceptIds?: string[];
  exceptBulkOf?: string[];
}

/** A row of nulls says that jobs have come out of the park, which this statement cannot see yet. */
function relaying<Row extends { id: string }>(change: string, columns: string) {
  const statement = `WITH ${UNPARK}, relayed AS (UPDATE jobs j SET ${change} WHERE id = ANY(ARRAY(${NEXT_DUE})) RETURNING ${columns})
    SELECT * FROM relayed UNION ALL SELECT relayed.* FROM (SELECT FROM unparked LIMIT 1) one LEFT JOIN relayed ON false ORDER BY id`;
  return async (database: Database, { counts, exceptIds = [], exceptBulkOf = [] }: Demand, now: Instant) => {
    const values = [
      new Date(now),
      counts.map(([queue]) => queue),
      counts.map(([, count]) => count),
      exceptIds,
      exceptBulkOf,
    ];
    const rows = await database.byKeys.query<Row>(statement, values);
    const jobs = rows.filter(({ id }) => id !== null);
    return { jobs, hasUnparked: jobs.length < rows.length };
  };
}

export interface DueJob {
  id: string;
  queue: string;
  rank?: number;
  tries: number;
}

/** For the queue, from which any worker may claim them. */
export const leaseDueJobs = relaying<DueJob>(
  `leased_until = now() + interval '${LEASE_SECONDS} s'`,
  'id, queue, rank, tries',
);

/** For the caller's own workers. */
export const claimDueJobs = relaying<ClaimedJob>(CLAIM, CLAIMED_COLUMNS);

/**
 * Takes jobs that wait in a lane out of the relay's sight, or a dead webhook's backlog would slow every round. The head
 * of the lane is marked under its lock, so it cannot finish unnoticed in between.
 */
export async function parkBlockedJobs(database: Database, now: Instant): Promise<void> {
  await database.byKeys.query(
    `WITH blocked AS MATERIALIZED (
       SELECT id, ${HEAD_OF_LANE} AS head FROM jobs j WHERE ${IS_DUE} AND NOT ${IS_FIRST_IN_LANE} FOR UPDATE SKIP LOCKED
     ), marked AS (
       UPDATE jobs SET has_followers = true
       WHERE id = ANY(ARRAY(SELECT id FROM jobs WHERE id = ANY(ARRAY(SELECT head FROM blocked)) AND finished_at IS NULL FOR UPDATE SKIP LOCKED))
       RETURNING id
     )
     UPDATE jobs SET is_parked = true WHERE id = ANY(ARRAY(SELECT id FROM blocked WHERE (head IN (SELECT id FROM marked)) IS TRUE))`,
    [new Date(now)],
  );
}

/** A process keeps its next moment in its own row. When that comes, it becomes a job like any other. */
export async function wakeDueProcesses(database: Database, now: Instant): Promise<void> {
  await database.byKeys.query(
    `WITH due AS (
       UPDATE processes SET wake_at = NULL
       WHERE id = ANY(ARRAY(SELECT id FROM processes WHERE wake_at <= $1 FOR NO KEY UPDATE SKIP LOCKED))
       RETURNING id, parent_id
     )
     INSERT INTO jobs (kind, queue, process_id, subject_id, task, due_at, created_at)
     SELECT 'wake', 'core', id, coalesce(parent_id, id), '{"kind": "wake"}', $1, $1 FROM due`,
    [new Date(now)],
  );
}

export async function sweepLostJobs(database: Database, now: Instant): Promise<void> {
  await database.byKeys.query(
    `UPDATE jobs SET leased_until = NULL,
       state = CASE WHEN withdrawn THEN 'withdrawn' WHEN state = 'running' THEN 'pending' ELSE state END,
       finished_at = CASE WHEN withdrawn THEN $1::timestamptz END
     WHERE id = ANY(ARRAY(SELECT id FROM jobs WHERE leased_until < now() FOR UPDATE SKIP LOCKED))`,
    [new Date(now)],
  );
}

export async function renewLeases(database: Database, jobIds: string[]): Promise<void> {
  if (jobIds.length === 0) return;
  await database.byKeys.query(
    `UPDATE jobs SET leased_until = now() + make_interval(secs => $2)
     WHERE id = ANY(ARRAY(SELECT id FROM jobs WHERE id = ANY($1) AND state = 'running' FOR UPDATE SKIP LOCKED))`,
    [jobIds, LEASE_SECONDS],
  );
}

const ABORT_PARTS = `
  INSERT INTO jobs (kind, queue, process_id, subject_id, task, due_at, created_at)
  SELECT 'abort', 'core', id, $1, '{"kind": "abort"}', $2, $2 FROM processes WHERE parent_id = $1 AND is_open`;

export const addAbortsOfParts = (sql: Transaction, wholeId: string, now: Date): void =>
  sql.send(ABORT_PARTS, [wholeId, now]);
