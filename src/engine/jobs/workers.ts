// The workers of one operating-system process. Jobs that it takes itself and jobs from the queue share them.

import pLimit, { type LimitFunction } from 'p-limit';
import { RANKS } from '../../processes/core/tasks.ts';
import type { ClaimedJob, JobKind } from '../../store/queries/jobs/job.ts';
import { claimDueJobs, renewLeases } from '../../store/queries/jobs/relay.ts';
import { gathering } from '../concurrency/batches.ts';
import type { Engine } from '../engine.ts';
import { type Handlers, QUEUE_CONCURRENCY, QUEUE_NAMES, type QueueName } from './kinds.ts';
import { createJobRunner, JOBS_GATHER_MS } from './run.ts';
import type { Uptake } from './uptake.ts';

export interface Workforce {
  handlers: Handlers;
  onTry(kind: JobKind, outcome: string, seconds: number): void;
}

/** Long enough for a process of the newer release to look for jobs after the lease has run out. */
const LEFT_ALONE_MS = 3000;

/**
 * Once a queue has caught up with the large ports, their next jobs gather for this long. Then they and their answers
 * share fewer commits. A backlog never waits, and nor does a small port.
 */
const WAVE_MS = 300;

/** `onError` hears of a try whose end could not be recorded. The sweeper finds its job. */
export function createWorkers(engine: Engine, workforce: Workforce, uptake: Uptake, onError: (error: unknown) => void) {
  const { database, clock } = engine;
  const runner = createJobRunner(engine, workforce.handlers);
  const limits = Object.fromEntries(QUEUE_NAMES.map((queue) => [queue, pLimit(QUEUE_CONCURRENCY[queue])]));
  const limitOf = (queue: string) => limits[queue] as LimitFunction;
  const claimedIds = new Set<string>();
  const turns = new Set<Promise<void>>();
  const leftAlone = new Set<string>();
  const betweenWaves = new Set<string>();

  async function attempt(job: ClaimedJob): Promise<void> {
    const startedAt = performance.now();
    claimedIds.add(job.id);
    const outcome = await uptake.during(job.queue, runner.run(job)).finally(() => claimedIds.delete(job.id));
    workforce.onTry(job.task.kind, outcome, (performance.now() - startedAt) / 1000);
    if (outcome !== 'left') return;
    leftAlone.add(job.id);
    setTimeout(() => leftAlone.delete(job.id), LEFT_ALONE_MS).unref();
  }

  function onWorker(queue: string, work: () => Promise<void>): Promise<void> {
    const turn = limitOf(queue)(work)
      .catch(onError)
      .then(() => {
        turns.delete(turn);
        engine.nudge();
      });
    turns.add(turn);
    return turn;
  }

  function gatherWave(queue: string): void {
    betweenWaves.add(queue);
    setTimeout(() => {
      betweenWaves.delete(queue);
      engine.nudge();
    }, WAVE_MS).unref();
  }

  /** Below zero while jobs wait for a worker. */
  function freeIn(queue: QueueName): number {
    const { concurrency, activeCount, pendingCount } = limitOf(queue);
    return concurrency - activeCount - pendingCount;
  }

  return {
    freeIn,
    isIdle: () => turns.size === 0,
    /** Starts as many due jobs as there are free workers. */
    async takeDue(): Promise<void> {
      const startedAt = performance.now();
      const counts = QUEUE_NAMES.map((queue): [string, number] => [queue, freeIn(queue)]).filter(
        ([, free]) => free > 0,
      );
      const demand = { counts, exceptIds: [...leftAlone], exceptBulkOf: [...betweenWaves] };
      const { jobs, hasUnparked } = await claimDueJobs(database, demand, clock.now());
      for (const [queue, count] of counts) {
        const taken = jobs.filter((job) => job.queue === queue);
        if (taken.length < count && taken.some(({ rank }) => rank >= RANKS.bulk)) gatherWave(queue);
      }
      for (const job of jobs) {
        // An entry from the queue may have taken its worker meanwhile.
        claimedIds.add(job.id);
        void onWorker(job.queue, () => attempt(job));
      }
      if (hasUnparked) engine.nudge();
      await gathering(turns.size, startedAt, JOBS_GATHER_MS);
    },
    runQueued: (id: string, queue: QueueName) =>
      onWorker(queue, async () => {
        const job = await runner.claim(id);
        if (job) await attempt(job);
      }),
    renewLeases: () => renewLeases(database, [...claimedIds]),
    finish: () => Promise.all(turns),
  };
}
