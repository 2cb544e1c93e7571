import type { Result, Task } from '../../processes/core/tasks.ts';
import type { Severity } from '../../rules/alarms.ts';
import { DAY_MS, type Instant } from '../../rules/time.ts';
import type { Job, JobKind, JobTask, OutsideTask } from '../../store/queries/jobs/job.ts';

/** The handler has left its job `waiting`, and whoever answers will finish it. */
export const SET_ASIDE = Symbol('set aside');

export type Handled = Result | undefined | typeof SET_ASIDE;

/** A handler runs at least once, so it must be idempotent. It fails by throwing one of `faults.ts`. */
export type Handler<Kind extends OutsideTask['kind']> = (
  job: Job<Extract<OutsideTask, { kind: Kind }>>,
) => Promise<Handled>;

export type Handlers = { [Kind in OutsideTask['kind']]: Handler<Kind> };

/**
 * Each queue has its own workers, so that a slow system holds up only its own jobs. A worker keeps its job until the result
 * is committed, and equipment has a limit of its own on connections.
 */
export const QUEUE_CONCURRENCY = {
  core: 128,
  cdb: 64,
  documents: 8,
  network: 128,
  checks: 64,
  sims: 32,
  sms: 64,
  webhooks: 16,
};
export type QueueName = keyof typeof QUEUE_CONCURRENCY;
export const QUEUE_NAMES = Object.keys(QUEUE_CONCURRENCY) as QueueName[];

interface KindEntry {
  queue: QueueName;
  /** The system that the job depends on. Alarms and staff group failures by it. */
  target: 'agent' | 'cdb' | 'documents' | 'billing' | 'hlr' | 'srf' | 'smsc' | 'webhook';
  severity: Severity;
}

export const JOB_KINDS = {
  deliver: { queue: 'core', target: 'agent', severity: 'critical' },
  wake: { queue: 'core', target: 'agent', severity: 'critical' },
  abort: { queue: 'core', target: 'agent', severity: 'critical' },
  tally: { queue: 'core', target: 'agent', severity: 'critical' },
  tell: { queue: 'core', target: 'agent', severity: 'major' },
  send: { queue: 'cdb', target: 'cdb', severity: 'critical' },
  openDocuments: { queue: 'documents', target: 'documents', severity: 'major' },
  lookUpSubscriber: { queue: 'checks', target: 'billing', severity: 'major' },
  lookUpBalance: { queue: 'checks', target: 'billing', severity: 'major' },
  recheckSubscriber: { queue: 'checks', target: 'billing', severity: 'major' },
  findConflicts: { queue: 'checks', target: 'agent', severity: 'major' },
  // Not on `network` or `checks`: a silent HLR would let these hold the workers of cut-overs and verdicts.
  checkSims: { queue: 'sims', target: 'hlr', severity: 'minor' },
  updateHlr: { queue: 'network', target: 'hlr', severity: 'critical' },
  updateSrf: { queue: 'network', target: 'srf', severity: 'critical' },
  // Not on `network`, whose workers all wait on a silent HLR just when the probe is needed.
  probeHlr: { queue: 'checks', target: 'hlr', severity: 'critical' },
  sendSms: { queue: 'sms', target: 'smsc', severity: 'minor' },
  pushEvent: { queue: 'webhooks', target: 'webhook', severity: 'minor' },
} satisfies Record<JobKind, KindEntry>;

/** Staff are also shown the jobs of a newer release, whose kinds this one may lack. */
export const targetOf = (kind: JobKind): KindEntry['target'] => JOB_KINDS[kind]?.target ?? 'agent';

/** Messages that carry scans may have to wait their turn, and must not take the workers of a cut-over's messages. */
export const queueOf = (task: Task): QueueName =>
  task.kind === 'send' && task.enclosure ? 'documents' : JOB_KINDS[task.kind].queue;

/** Jobs whose order matters share a lane. */
export function laneOf(task: Task, processId: string): string | undefined {
  if (task.kind === 'send' || task.kind === 'sendSms') return `${task.kind}:${processId}`;
  // The last word on a port's SIMs must be of its last IMSIs.
  if (task.kind === 'checkSims') return `${task.kind}:${processId}`;
  return 'number' in task ? `number:${task.number}` : undefined;
}

export function subjectOf({ id, subjectId }: Job<unknown>): string {
  if (subjectId === null) throw new Error(`Job ${id} belongs to no process`);
  return subjectId;
}

export const isShared = (task: Task): boolean => task.kind === 'probeHlr' && task.before !== undefined;

/**
 * Until when a passing fault is retried. A process withdraws the work that it no longer needs, so most has no limit. A text
 * is of use until the moment that it names, and a CRM can read a missed event from the feed.
 */
export function usefulUntil(task: JobTask, failingSince: Instant): Instant {
  if (task.kind !== 'sendSms' && task.kind !== 'pushEvent') return Number.POSITIVE_INFINITY;
  const { portAt = 0, payBy = 0 }: { kind: string; portAt?: Instant; payBy?: Instant } =
    task.kind === 'sendSms' ? task.notice : task;
  return Math.max(failingSince + DAY_MS, portAt, payBy);
}
