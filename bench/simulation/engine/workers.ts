// Stands for the relay, BullMQ and the workers: the world decides when a job is claimed, and when its try ends.
import type { Engine } from '../../../dist/engine/engine.js';
import { LastingFault, PassingFault } from '../../../dist/engine/faults.js';
import { type Handlers, JOB_KINDS } from '../../../dist/engine/jobs/kinds.js';
import { createJobRunner } from '../../../dist/engine/jobs/run.js';
import type { Result } from '../../../dist/processes/core/tasks.js';
import type { ClaimedJob, Job } from '../../../dist/store/queries/jobs/job.js';
import { sweepLostJobs } from '../../../dist/store/queries/jobs/relay.js';
import { lookUpOne } from '../../../dist/store/routes/directory.js';
import type { Equipment, World } from '../model.ts';
import type { UnfinishedJob } from './changes.ts';
import { handlersOver } from './handlers.ts';

type Handle = (job: Job) => Promise<Result | undefined>;

/** Leases run on real time, so the others' are put out of its reach. */
const EXPIRE_LEASE = `UPDATE jobs SET leased_until = CASE id WHEN $1 THEN '-infinity' ELSE 'infinity' END::timestamptz
  WHERE leased_until IS NOT NULL`;

export const isInternal = ({ task }: Pick<Job, 'task'>): boolean => JOB_KINDS[task.kind].queue === 'core';

interface Observer {
  /** Reads back what the step has changed. */
  afterStep(): Promise<void>;
  onResult(job: UnfinishedJob, result: Result): void;
}

export function createWorkers(world: World, engine: Engine, equipment: Equipment, { afterStep, onResult }: Observer) {
  const { chance, now, at, trace } = world;
  const { database } = engine;
  const handlers = handlersOver(world, engine, equipment) as Record<string, Handle>;
  const outcomes = new WeakMap<Job, Promise<Result | undefined>>();
  // A handler has run by the time that the runner asks for it: time passes between a job's work and its commit.
  const recall = Object.fromEntries(Object.keys(handlers).map((kind) => [kind, (job: Job) => outcomes.get(job)]));
  const runner = createJobRunner(engine, recall as Handlers);
  const booked = new Set<string>();

  async function commit(job: ClaimedJob): Promise<void> {
    const outcome = await runner.run(job);
    trace?.(engine.operator.code, job.processId, 'job', job.task.kind, outcome);
    await afterStep();
  }

  /** The worker died after the work and before its commit. */
  async function lose(job: Job): Promise<void> {
    trace?.(engine.operator.code, job.processId, 'job', job.task.kind, 'lost its worker');
    await database.byKeys.query(EXPIRE_LEASE, [job.id]);
    await sweepLostJobs(database, now());
    engine.nudge();
    await afterStep();
  }

  async function attempt(listed: UnfinishedJob): Promise<void> {
    const job = await runner.claim(listed.id);
    if (!job) return;
    if (isInternal(job)) return commit(job);
    const { task } = job;
    const outcome = (handlers[task.kind] as Handle)(job);
    outcomes.set(job, outcome);
    const result = await outcome.catch((error) => {
      if (!(error instanceof PassingFault || error instanceof LastingFault)) throw error;
    });
    if (result) onResult(listed, result);
    if (task.kind === 'updateSrf') equipment.routes.set(task.number, await lookUpOne(database.reads, task.number));
    await afterStep();
    at(now() + chance.delayMs(), () => (chance.isTrouble() ? lose(job) : commit(job)));
  }

  /** Books each try once. */
  return function book(job: UnfinishedJob): void {
    const { id, task, state, tries, dueAt, isFirstInLane } = job;
    const key = `${id}:${tries}:${dueAt}`;
    if (!isFirstInLane || state === 'running' || state === 'failed' || booked.has(key)) return;
    booked.add(key);
    // Hours of tries at a silent HLR would cost much and show nothing.
    const isFutile = task.kind === 'updateHlr' && tries > 1;
    const from = Math.max(dueAt, now(), isFutile ? equipment.hlrDownUntil : 0);
    // A timer has had its delay before it became a job.
    at(from + (task.kind === 'wake' ? 0 : chance.delayMs()), () => attempt(job));
  };
}
