// Keeps jobs moving in one operating-system process.

import { setImmediate as nextTurn, setTimeout as pause } from 'node:timers/promises';
import type { Instant } from '../../rules/time.ts';
import { LEASE_SECONDS } from '../../store/queries/jobs/job.ts';
import { leaseDueJobs, parkBlockedJobs, sweepLostJobs, wakeDueProcesses } from '../../store/queries/jobs/relay.ts';
import { isBusy, nextDueAt, waitsByQueue } from '../../store/queries/jobs/workload.ts';
import { startLoop } from '../concurrency/loop.ts';
import { withTimeout } from '../concurrency/timeout.ts';
import type { Engine } from '../engine.ts';
import { describeError } from '../faults.ts';
import { watchJobs } from './job-alarms.ts';
import { QUEUE_NAMES, type QueueName } from './kinds.ts';
import type { Queues } from './queues.ts';
import { createUptake } from './uptake.ts';
import { createWorkers, type Workforce } from './workers.ts';

export interface Runner {
  /** Looks for due jobs now, instead of at the next tick. */
  nudge(): void;
  /** Resolves when no job is due or running, in any process, and the alarms say so. */
  whenIdle(): Promise<void>;
  /** The next moment at which a job or a timer comes due. */
  nextDueAt(): Promise<Instant | undefined>;
  /** For each loop that this process runs, the seconds since a round of it last ended well. */
  loopAges(): Record<string, number>;
  /** For how long jobs have been due in some queue while this process, which works, ran none of that queue. */
  stalledSeconds(): number;
  /** Takes no more jobs and waits for the running ones. What is still running then is swept up later. */
  drain(timeoutMs: number): Promise<void>;
}

const TICK_MS = 1000;
const SLOW_TICK_MS = 5000;
const IDLE_POLL_MS = 5;
const JOBS_A_ROUND = 500;
/** For each queue and tick. A process that has workers to spare then looks for more itself. */
const SURPLUS_JOBS = 8;

/**
 * A process with a workforce runs timers, the sweeper, and the due jobs that it has workers for. The queue carries the
 * jobs of a process that has none, is stopping, or cannot keep up.
 */
export function startRunner(engine: Engine, queues: Queues, workforce?: Workforce): Runner {
  const report = (what: string) => (error: unknown) =>
    void engine.logger.error(`${what} failed: ${describeError(error)}`);
  const { database, clock } = engine;
  const uptake = createUptake();
  const workers = workforce && createWorkers(engine, workforce, uptake, report('A job'));
  let isDraining = false;

  /** Returns true if more may be due. */
  async function passOn(names: QueueName[], count: number): Promise<boolean> {
    const { jobs, hasUnparked } = await leaseDueJobs(
      database,
      { counts: names.map((name) => [name, count]) },
      clock.now(),
    );
    if (jobs.length > 0) await queues.add(jobs);
    return hasUnparked || jobs.length >= count;
  }

  async function relayDueJobs(): Promise<void> {
    // Jobs that end together free their workers in one turn.
    await nextTurn();
    if (workers && !isDraining) await workers.takeDue();
    else if (await passOn(QUEUE_NAMES, JOBS_A_ROUND)) void relay.nudge();
  }
  const relay = startLoop(relayDueJobs, SLOW_TICK_MS, report('The relay'));
  // Not a part of the tick, which must go on while the queue is down.
  const surplus = startLoop(
    async () => {
      const full = QUEUE_NAMES.filter((name) => workers?.freeIn(name) === 0);
      if (full.length > 0) await passOn(full, SURPLUS_JOBS);
    },
    workforce && TICK_MS,
    report('Passing jobs on'),
  );
  const alarms = startLoop(() => watchJobs(engine), workforce && TICK_MS, report('The watch over jobs'));
  const leases = startLoop(async () => workers?.renewLeases(), (LEASE_SECONDS * 1000) / 4, report('Renewing leases'));
  const tick = startLoop(
    async () => {
      await sweepLostJobs(database, clock.now());
      await wakeDueProcesses(database, clock.now());
      void relay.nudge();
      await parkBlockedJobs(database, clock.now());
    },
    workforce && TICK_MS,
    report('The sweeper'),
  );
  const waits = startLoop(
    async () => {
      const due = await waitsByQueue(database, clock.now());
      uptake.noteDue(QUEUE_NAMES.filter((name) => due.some(({ queue }) => queue === name)));
    },
    workforce && SLOW_TICK_MS,
    report('The watch over the queues'),
  );
  const loops = workforce ? { relay, sweeper: tick, leases, alarms, waits } : { relay };

  if (workers) queues.work(workers.runQueued);

  const hasWork = () => isBusy(database, clock.now());
  return {
    nudge: () => void relay.nudge(),
    nextDueAt: () => nextDueAt(database, clock.now()),
    loopAges: () => Object.fromEntries(Object.entries(loops).map(([name, loop]) => [name, loop.ageSeconds()])),
    stalledSeconds: uptake.stalledSeconds,
    async whenIdle() {
      if (await hasWork()) await tick.nudge();
      while (workers?.isIdle() === false || (await hasWork())) await pause(IDLE_POLL_MS);
      await alarms.nudge();
    },
    async drain(timeoutMs) {
      isDraining = true;
      // The round in hand may yet start jobs.
      const ownJobs = relay.nudge().then(() => workers?.finish());
      await Promise.all([
        ...[tick, surplus, alarms, waits].map((loop) => loop.stop()),
        queues.stopWork(timeoutMs),
        withTimeout(ownJobs, timeoutMs, 'A job').catch(report('Draining')),
      ]);
      await Promise.all([relay.stop(), leases.stop()]);
    },
  };
}
