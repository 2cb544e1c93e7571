// The start and the end of a try. Plain SQL, to take many jobs in one statement. `state || ''` keeps the planner on the
// primary key and off the partial indexes on state.

import type { Diagnosis } from '../../../rules/diagnoses.ts';
import type { Instant } from '../../../rules/time.ts';
import type { Database, Sql } from '../../database.ts';
import { CLAIM, CLAIMED_COLUMNS, type ClaimedJob, IS_FIRST_IN_LANE, type Job } from './job.ts';

/** Finds nothing for a stale queue entry: a job that is finished, withdrawn or being run. */
export async function claimJobs(database: Database, ids: string[], now: Instant): Promise<(ClaimedJob | undefined)[]> {
  const jobs = await database.byKeys.query<ClaimedJob>(
    `UPDATE jobs j SET ${CLAIM}
     WHERE id = ANY($1) AND state || '' IN ('pending', 'retrying') AND due_at <= $2 AND ${IS_FIRST_IN_LANE}
     RETURNING ${CLAIMED_COLUMNS}`,
    [ids, new Date(now)],
  );
  const claimed = new Map(jobs.map((job) => [job.id, job]));
  return ids.map((id, index) => (ids.indexOf(id) === index ? claimed.get(id) : undefined));
}

/** Returns those that were still ours. The sweeper may have given one to another worker, whose result then counts. */
export async function markDone<Try extends { job: Job }>(sql: Sql, tries: Try[], now: Instant): Promise<Set<Try>> {
  const done = await sql.query<{ position: string }>(
    `UPDATE jobs j SET state = 'done', finished_at = $3, leased_until = NULL
     FROM unnest($1::bigint[], $2::int[]) WITH ORDINALITY AS ours(id, tries, position)
     WHERE j.id = ours.id AND j.tries = ours.tries AND state || '' = 'running' RETURNING position`,
    [tries.map(({ job }) => job.id), tries.map(({ job }) => job.tries), new Date(now)],
  );
  return new Set(done.map(({ position }) => tries[Number(position) - 1] as Try));
}

/** Undoes the claim. The short lease keeps the job from coming straight back; then the sweeper offers it again. */
export const giveBack = (sql: Sql, job: Job, now: Instant) =>
  sql.query(
    `UPDATE jobs SET tries = tries - 1,
       state = CASE WHEN withdrawn THEN 'withdrawn' WHEN failing_since IS NULL THEN 'pending' ELSE 'retrying' END,
       finished_at = CASE WHEN withdrawn THEN $3::timestamptz END,
       leased_until = CASE WHEN NOT withdrawn THEN now() + interval '0.5 s' END
     WHERE id = $1 AND tries = $2 AND state = 'running'`,
    [job.id, job.tries, new Date(now)],
  );

/** Returns false if the try is no longer ours, or the job was withdrawn while it ran. */
export async function setAside(sql: Sql, job: Job, now: Instant): Promise<boolean> {
  const [row] = await sql.query<{ withdrawn: boolean }>(
    `UPDATE jobs SET state = CASE WHEN withdrawn THEN 'withdrawn' ELSE 'waiting' END,
       finished_at = CASE WHEN withdrawn THEN $3::timestamptz END, leased_until = NULL, failing_since = NULL
     WHERE id = $1 AND tries = $2 AND state = 'running' RETURNING withdrawn`,
    [job.id, job.tries, new Date(now)],
  );
  return row?.withdrawn === false;
}

interface Failure {
  from?: 'running' | 'waiting';
  state: 'failed' | 'retrying';
  error: string;
  diagnosis: Diagnosis;
  since: Instant;
  retryAt: Instant;
}

export const recordFailure = (
  sql: Sql,
  job: Job,
  { from = 'running', state, error, diagnosis, since, retryAt }: Failure,
  now: Instant,
) =>
  sql.query(
    `WITH job AS (
       UPDATE jobs SET state = CASE WHEN withdrawn THEN 'withdrawn' ELSE $3 END,
         finished_at = CASE WHEN withdrawn THEN $4::timestamptz END,
         leased_until = NULL, failing_since = $5, due_at = $6, last_error = $7, diagnosis = $8
       WHERE id = $1 AND tries = $2 AND state = $9 RETURNING id
     )
     INSERT INTO job_failures (job_id, try, at, error, diagnosis) SELECT id, $2, $4, $7, $8 FROM job`,
    [
      job.id,
      job.tries,
      state,
      new Date(now),
      new Date(since),
      new Date(retryAt),
      error,
      JSON.stringify(diagnosis),
      from,
    ],
  );
