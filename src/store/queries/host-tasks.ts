// The tasks of a virtual operator's host. Plain SQL where they run in the engine's transactions.
import type { Sim } from '../../processes/core/opening.ts';
import type { PhoneNumber } from '../../rules/numbers.ts';
import type { Instant } from '../../rules/time.ts';
import type { Database, Sql } from '../database.ts';

export const HOST_ACTIONS = ['activate', 'remove', 'restore', 'suspend', 'resume'] as const;
export const HOST_TASK_STATES = ['requested', 'confirmed', 'refused', 'withdrawn'] as const;
export type HostTaskState = (typeof HOST_TASK_STATES)[number];

/** What the host is to bring about. */
export interface HostOrder extends Sim {
  action: (typeof HOST_ACTIONS)[number];
  profile?: object | null;
}

export interface HostTerms extends HostOrder {
  host: string;
  number: PhoneNumber;
  processKind: string;
  region?: string;
  npId?: string;
  externalId?: string;
  dueAt: Instant;
}

export interface HostTask {
  id: string;
  sequence: string | bigint;
  jobId: string | bigint;
  processId: string;
  state: HostTaskState;
  terms: HostTerms;
  isOutOfTurn: boolean;
  reason: string | null;
  createdAt: Date;
  closedAt: Date | null;
  answeredBy: string | null;
}

const COLUMNS = `id, sequence, job_id AS "jobId", process_id AS "processId", state, terms, is_out_of_turn AS "isOutOfTurn",
  reason, created_at AS "createdAt", closed_at AS "closedAt", answered_by AS "answeredBy"`;

export const addHostTask = (sql: Sql, task: Pick<HostTask, 'id' | 'jobId' | 'processId' | 'terms'>, now: Instant) =>
  sql.query<HostTask>(
    `INSERT INTO host_tasks (id, job_id, process_id, number, state, terms, created_at)
     VALUES ($1, $2, $3, $4, 'requested', jsonb_strip_nulls($5), $6) RETURNING ${COLUMNS}`,
    [task.id, task.jobId, task.processId, task.terms.number, JSON.stringify(task.terms), new Date(now)],
  );

export async function findHostTask(sql: Sql, id: string, lock: '' | 'FOR UPDATE' = ''): Promise<HostTask | undefined> {
  return (await sql.query<HostTask>(`SELECT ${COLUMNS} FROM host_tasks WHERE id = $1 ${lock}`, [id]))[0];
}

/** The processes that are told how these tasks went. */
export async function processesAwaiting(sql: Sql, ids: string[]): Promise<string[]> {
  const rows = await sql.query<{ id: string | null }>(
    'SELECT (SELECT process_id FROM jobs WHERE id = job_id) AS id FROM host_tasks WHERE id = ANY($1)',
    [ids],
  );
  return rows.flatMap(({ id }) => id ?? []);
}

export const storeAnswer = (sql: Sql, { id, state, isOutOfTurn, reason, closedAt, answeredBy }: HostTask) =>
  sql.query(
    'UPDATE host_tasks SET state = $2, is_out_of_turn = $3, reason = $4, closed_at = $5, answered_by = $6 WHERE id = $1',
    [id, state, isOutOfTurn, reason, closedAt, answeredBy],
  );

/** The open tasks of these processes whose jobs have been withdrawn. */
export const withdrawTasksOf = (sql: Sql, processIds: string[], now: Instant) =>
  sql.query<HostTask>(
    `UPDATE host_tasks SET state = 'withdrawn', closed_at = $2
     WHERE process_id = ANY($1) AND state || '' = 'requested' AND (SELECT withdrawn FROM jobs WHERE id = job_id)
     RETURNING ${COLUMNS}`,
    [processIds, new Date(now)],
  );

/** The number's later tasks, newest first. */
export const tasksAfter = (sql: Sql, { terms, sequence }: HostTask) =>
  sql.query<HostTask & { isJobDone: boolean }>(
    `SELECT ${COLUMNS}, (SELECT state = 'done' FROM jobs WHERE id = job_id) AS "isJobDone"
     FROM host_tasks WHERE number = $1 AND sequence > $2 ORDER BY sequence DESC`,
    [terms.number, sequence],
  );

/** The copy reports to no process. None is made while a later word on the number is on its way. */
export const repeatJobOf = (sql: Sql, { jobId }: HostTask, now: Instant) =>
  sql.query(
    `INSERT INTO jobs (kind, queue, lane, subject_id, number, task, due_at, created_at)
     SELECT kind, queue, lane, subject_id, number, task, $2, $2 FROM jobs j
     WHERE id = $1 AND NOT EXISTS (SELECT FROM jobs WHERE lane = j.lane AND finished_at IS NULL AND kind = j.kind)`,
    [jobId, new Date(now)],
  );

interface HostTaskFilter {
  state?: HostTaskState;
  number?: PhoneNumber;
  processId?: string;
  after?: bigint;
}

/** Oldest first, which is the order to do them in. */
export const listHostTasks = ({ prisma }: Database, { after, ...columns }: HostTaskFilter, limit: number) =>
  prisma.hostTask.findMany({
    where: { ...columns, sequence: { gt: after } },
    orderBy: { sequence: 'asc' },
    take: limit,
  }) as Promise<unknown> as Promise<HostTask[]>;

export interface HostLoad {
  name: string;
  openTasks: number;
  lateTasks: number;
  /** One of the late ones is to give a number its service. */
  isServiceLate: boolean;
}

/** Of each host that has an open task. */
export const loadsOfHosts = (sql: Sql, now: Instant) =>
  sql.query<HostLoad>(
    `SELECT terms->>'host' AS name, count(*)::int AS "openTasks", count(*) FILTER (WHERE is_late)::int AS "lateTasks",
       bool_or(is_late AND terms->>'action' IN ('activate', 'restore')) AS "isServiceLate"
     FROM (SELECT terms, (terms->'dueAt')::float8 < $1 AS is_late FROM host_tasks WHERE state = 'requested') open GROUP BY 1`,
    [now],
  );
