// One try of a job: claim it, run it, and record how it went.

import type { Input } from '../../processes/core/inputs.ts';
import type { Result } from '../../processes/core/tasks.ts';
import { DAY_MS, type Instant, MINUTE_MS, SECOND_MS } from '../../rules/time.ts';
import type { ClaimedJob, InternalTask, Job, JobTask, OutsideTask } from '../../store/queries/jobs/job.ts';
import { claimJobs, giveBack, markDone, recordFailure } from '../../store/queries/jobs/tries.ts';
import { processesSharing, withAllPorted } from '../../store/queries/process-numbers.ts';
import { inBatches } from '../concurrency/batches.ts';
import { type Engine, transact, type Work } from '../engine.ts';
import { describeError, diagnose, LastingFault, PassingFault } from '../faults.ts';
import { deliverKept } from '../inbound/deliver.ts';
import { demandKnown, ForNewerRelease } from '../newer-release.ts';
import { applyTo, holdProcesses } from '../process/apply.ts';
import { type Handled, type Handlers, JOB_KINDS, SET_ASIDE, subjectOf, targetOf, usefulUntil } from './kinds.ts';

/** Under full load, jobs are taken and finished this often. Each step of a cut-over may wait that long twice. */
export const JOBS_GATHER_MS = 40;

const FIRST_RETRY_MS = 5 * SECOND_MS;
const LONGEST_RETRY_MS = 5 * MINUTE_MS;
/** An error that is no fault of the other side is likely a bug, which no retry cures. */
const GIVE_UP_ON_ERROR_MS = DAY_MS;

/** Half the time that the job has been failing: the wait grows by half each try, up to the cap. */
export const retryDelayMs = (failingForMs: number): number =>
  Math.min(LONGEST_RETRY_MS, Math.max(FIRST_RETRY_MS, Math.round(failingForMs / 2)));

const isInternal = (task: JobTask): task is InternalTask => JOB_KINDS[task.kind].queue === 'core';

/** The ports whose last number is among those that these jobs report, each with what to tell it. */
async function finishedPorts({ sql }: Work, jobs: Job[]): Promise<Map<string, Input>> {
  const lastPortedAt = new Map<string, Instant>();
  for (const job of jobs) {
    if (job.task.kind === 'tally')
      lastPortedAt.set(subjectOf(job), Math.max(job.task.portedAt ?? 0, lastPortedAt.get(subjectOf(job)) ?? 0));
  }
  if (lastPortedAt.size === 0) return new Map();
  const finished = await withAllPorted(sql, [...lastPortedAt.keys()]);
  return new Map(
    finished.map(({ id }) => [id, { type: 'cutOverProgress', isFinished: true, portedAt: lastPortedAt.get(id) }]),
  );
}

interface Success {
  job: Job;
  result?: Result;
}

/** The process that hears of the job, and what it is told. After `wake`, only time has passed. */
function newsOf({ job: { task, processId }, result }: Success): { processId: string; input?: Input }[] {
  if (!processId || !(result || task.kind === 'wake' || task.kind === 'abort')) return [];
  return [{ processId, input: task.kind === 'abort' ? { type: 'abort' } : result }];
}

/** The processes that a `tell` job is for, each with its news. */
async function tidingsOf({ sql }: Work, job: Job): Promise<{ processId: string; input: Input }[]> {
  if (job.task.kind !== 'tell') return [];
  const { to, news } = job.task;
  const others = (await processesSharing(sql, subjectOf(job))).filter(({ kind }) => kind === to);
  return [...new Set(others.map(({ processId }) => processId))].map((processId) => ({ processId, input: news }));
}

async function finishJobs(work: Work, successes: Success[]): Promise<('done' | 'lost')[]> {
  const ports = await finishedPorts(
    work,
    successes.map(({ job }) => job),
  );
  const tidings = (await Promise.all(successes.map(({ job }) => tidingsOf(work, job)))).flat();
  // A process is always locked before its jobs.
  const hearers = [...tidings, ...successes.flatMap(newsOf)].map(({ processId }) => processId);
  const [, done] = await Promise.all([
    holdProcesses(work, [...ports.keys(), ...hearers]),
    markDone(work.sql, successes, work.context.now),
  ]);
  for (const [portId, progress] of ports) await applyTo(work, portId, progress);
  for (const { processId, input } of [...tidings, ...[...done].flatMap(newsOf)]) await applyTo(work, processId, input);
  for (const { job } of done) if (job.task.kind === 'deliver') await deliverKept(work, job.task.messageId);
  return successes.map((success) => (done.has(success) ? 'done' : 'lost'));
}

async function markFailed(engine: Engine, job: Job, error: unknown): Promise<'failed' | 'retrying'> {
  const now = engine.clock.now();
  const since = job.failingSince?.getTime() ?? now;
  const lastTryAt = error instanceof PassingFault ? usefulUntil(job.task, since) : since + GIVE_UP_ON_ERROR_MS;
  const state = error instanceof LastingFault || now >= lastTryAt ? 'failed' : 'retrying';
  const text = describeError(error);
  await recordFailure(
    engine.database,
    job,
    {
      state,
      error: text,
      diagnosis: diagnose(error, targetOf(job.task.kind)),
      since,
      retryAt: now + retryDelayMs(now - since),
    },
    now,
  );
  const isFault = error instanceof PassingFault || error instanceof LastingFault;
  engine.logger.log(state === 'failed' || !isFault ? 'error' : 'warn', `Job ${state}: ${text}`, {
    jobId: job.id,
    kind: job.task.kind,
    processId: job.subjectId ?? undefined,
    tries: job.tries,
    stack:
      !isFault && error instanceof Error
        ? error.stack?.split('\n').filter((line) => line.startsWith('    at '))
        : undefined,
  });
  engine.nudge();
  return state;
}

export interface JobRunner {
  claim(id: string): Promise<ClaimedJob | undefined>;
  /** A job that is `left` is as it was before the claim. */
  run(job: ClaimedJob): Promise<'done' | 'waiting' | 'failed' | 'retrying' | 'lost' | 'left'>;
}

export function createJobRunner(engine: Engine, handlers: Handlers): JobRunner {
  const finish = inBatches(
    (successes: Success[]) => transact(engine, (work) => finishJobs(work, successes)),
    JOBS_GATHER_MS,
  );
  return {
    claim: inBatches((ids: string[]) => claimJobs(engine.database, ids, engine.clock.now())),
    async run(job) {
      const { task } = job;
      try {
        if (!(task.kind in JOB_KINDS)) throw new ForNewerRelease(`a ${task.kind} job`);
        if (job.process) demandKnown(job.process);
        const handle = isInternal(task)
          ? undefined
          : (handlers[task.kind] as (job: Job<OutsideTask>) => Promise<Handled>);
        const result = await handle?.(job as Job<OutsideTask>);
        return result === SET_ASIDE ? 'waiting' : await finish({ job, result });
      } catch (error) {
        if (!(error instanceof ForNewerRelease)) return markFailed(engine, job, error);
        await giveBack(engine.database, job, engine.clock.now());
        engine.logger.debug(error.message, { jobId: job.id });
        return 'left';
      }
    },
  };
}
