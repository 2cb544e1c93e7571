// A row of the jobs table.
import type { Task } from '../../../processes/core/tasks.ts';

/** Work that only touches the database. It is done in the transaction that finishes its job. */
export type InternalTask =
  | { kind: 'deliver'; messageId: string }
  | { kind: 'wake' }
  | { kind: 'abort' }
  | Extract<Task, { kind: 'tally' | 'tell' }>;

/** Work for a connector. */
export type OutsideTask = Exclude<Task, InternalTask> | { kind: 'pushEvent'; webhookId: string; eventId: string };

export type JobTask = InternalTask | OutsideTask;

export type JobKind = JobTask['kind'];

/** A job that is `waiting` has handed its work to a host. It keeps its lane, and no worker. */
export const JOB_STATES = ['pending', 'running', 'waiting', 'retrying', 'failed', 'done', 'withdrawn'] as const;

export interface Job<Of = JobTask> {
  id: string;
  task: Of;
  /** The process that is told the result. */
  processId: string | null;
  /** The process that holds the numbers and documents: a cut-over's port, otherwise the same. */
  subjectId: string | null;
  messageId: string | null;
  rank: number;
  tries: number;
  failingSince: Date | null;
}

/** SQL: the id of the oldest unfinished job in the lane of job `j`. With a plain `=`, the planner may walk all ids. */
export const HEAD_OF_LANE =
  '(SELECT id FROM jobs WHERE lane = ANY(ARRAY[j.lane]) AND finished_at IS NULL ORDER BY lane, id LIMIT 1)';

export const IS_FIRST_IN_LANE = `(j.lane IS NULL OR j.id = ${HEAD_OF_LANE})`;

/** SQL: it has failed and is not done yet, so a job that staff have just retried still counts. */
export const IS_TROUBLED = "finished_at IS NULL AND last_error IS NOT NULL AND state <> 'waiting'";

/**
 * SQL: a system that is down fails in many ways, which are one cause. Each way of refusing is a cause of its own, as far as
 * the equipment's status tells them apart: the CDB's free text may differ for every message.
 */
export const incidentOfDiagnosis = (json: string): string => `(${json}->>'system') || '.' || CASE
  WHEN ${json}->'isPassing' = 'true' THEN 'down'
  WHEN ${json}->>'code' = 'refused' AND ${json}->>'system' <> 'cdb' THEN concat_ws('.', 'refused', ${json}->>'quote')
  ELSE ${json}->>'code' END`;

export const INCIDENT_OF_JOB = `coalesce(${incidentOfDiagnosis('diagnosis')}, kind)`;

export const JOB_COLUMNS = `id, task, process_id AS "processId", subject_id AS "subjectId", message_id AS "messageId", rank, tries,
  failing_since AS "failingSince"`;

/** How long a lost job stays lost. A worker renews the lease of each job that it is running. */
export const LEASE_SECONDS = 20;

export interface ClaimedJob extends Job {
  queue: string;
  process: { kind: string; status: string } | null;
}

/** SQL: begins a try of job `j`, whose columns are then those of a `ClaimedJob`. */
export const CLAIM = `state = 'running', tries = tries + 1, leased_until = now() + interval '${LEASE_SECONDS} s'`;

export const CLAIMED_COLUMNS = `${JOB_COLUMNS}, queue,
  (SELECT json_build_object('kind', kind, 'status', status) FROM processes WHERE id = j.process_id) AS process`;
