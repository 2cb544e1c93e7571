// BullMQ, on Redis or on PostgreSQL. An entry carries only a job's id, so an emptied queue loses nothing.
import { createPostgresBackend, type Job as Entry, Queue, Worker } from 'bullmq';
import { DEFAULT_SCHEMA, schemaOf } from '../../store/connections/address.ts';
import { openPool } from '../../store/connections/connection.ts';
import type { DueJob } from '../../store/queries/jobs/relay.ts';
import { withTimeout } from '../concurrency/timeout.ts';
import { QUEUE_CONCURRENCY, QUEUE_NAMES, type QueueName } from './kinds.ts';
import { connectRedis } from './redis.ts';

export type QueueBackend = { redisUrl: string; prefix: string } | { databaseUrl: string };

export interface Queues {
  add(jobs: DueJob[]): Promise<void>;
  work(run: (jobId: string, queue: QueueName) => Promise<void>): void;
  /** Takes no more entries, and waits for those being worked on. */
  stopWork(timeoutMs: number): Promise<void>;
  /** On PostgreSQL, a queue or a worker whose first connection fails never tries again, so the start must fail too. */
  whenOpen(): Promise<void>;
  /** Fails unless the queue takes entries. */
  ping(): Promise<void>;
  close(): Promise<void>;
}

const CALL_TIMEOUT_MS = 5000;
/** Each worker keeps one for LISTEN. */
export const QUEUE_CONNECTIONS = QUEUE_NAMES.length + 6;

/** An entry that was taken over a connection that broke keeps out its own repeat, so it must come back within a lease. */
const RECOVERY = { lockDuration: 10_000, stalledInterval: 5000, runRetryDelay: 1000 };
const workerOptions = (name: QueueName) => ({ ...RECOVERY, concurrency: QUEUE_CONCURRENCY[name] });

type Processor = (entry: Entry) => Promise<void>;

interface Closable {
  waitUntilReady(): Promise<unknown>;
  close(force?: boolean): Promise<void>;
  on(event: 'error', listener: (error: Error) => void): unknown;
}

interface Backend {
  queue(name: QueueName): Closable & Pick<Queue, 'addBulk'>;
  worker(name: QueueName, processor: Processor): Closable;
  ping(): Promise<unknown>;
  end(): Promise<void>;
}

function onRedis(url: string, prefix: string, onError: (error: Error) => void): Backend {
  const connection = connectRedis(url, onError);
  return {
    queue: (name) => new Queue(name, { connection, prefix }),
    worker: (name, processor) => new Worker(name, processor, { connection, prefix, ...workerOptions(name) }),
    // A replica, or a server that is out of memory, still answers PING.
    ping: () => connection.set(`${prefix}:ping`, '', 'PX', CALL_TIMEOUT_MS),
    end: async () => connection.disconnect(),
  };
}

function onPostgres(url: string, onError: (error: Error) => void): Backend {
  // The sweeper makes up for an entry lost in a crash, so the queue need not wait for the disk.
  const settings = { search_path: 'bullmq', synchronous_commit: 'off' };
  // Every queue and worker adds a listener of its own.
  const connection = openPool(url, QUEUE_CONNECTIONS, { settings }, onError).setMaxListeners(0);
  // Agents in other schemas of the database share BullMQ's.
  const schema = schemaOf(url);
  const ours = (name: QueueName) => (schema === DEFAULT_SCHEMA ? name : `${schema}.${name}`);
  return {
    queue: (name) => new Queue(ours(name), { connection }, createPostgresBackend),
    worker: (name, processor) =>
      new Worker(ours(name), processor, { connection, ...workerOptions(name) }, createPostgresBackend),
    ping: () => connection.query('SELECT 1'),
    end: connection.close,
  };
}

export function openQueues(where: QueueBackend, onError: (error: Error) => void): Queues {
  const backend =
    'redisUrl' in where ? onRedis(where.redisUrl, where.prefix, onError) : onPostgres(where.databaseUrl, onError);
  const queues = QUEUE_NAMES.map((name) => ({ name, queue: backend.queue(name) }));
  for (const { queue } of queues) queue.on('error', onError);
  const workers: Closable[] = [];
  // While Redis is down, BullMQ's calls wait for it without end.
  const bounded = <Result>(call: Promise<Result>, timeoutMs = CALL_TIMEOUT_MS) =>
    withTimeout(call, timeoutMs, 'The queue');

  return {
    async add(jobs) {
      const additions = queues.map(({ name, queue }) => {
        // BullMQ drops an id that it still has, which merges a sweeper's repeat but must not swallow the next try.
        const entries = jobs
          .filter((job) => job.queue === name)
          .map(({ id, rank, tries }) => ({
            name,
            data: id,
            opts: { jobId: `j${id}-${tries}`, priority: rank, removeOnComplete: true, removeOnFail: true },
          }));
        return entries.length > 0 ? queue.addBulk(entries) : undefined;
      });
      await bounded(Promise.all(additions));
    },
    work(run) {
      workers.push(...QUEUE_NAMES.map((name) => backend.worker(name, (entry) => run(entry.data, name))));
      for (const worker of workers) worker.on('error', onError);
    },
    async stopWork(timeoutMs) {
      await bounded(Promise.all(workers.map((worker) => worker.close())), timeoutMs).catch(onError);
    },
    async whenOpen() {
      if ('redisUrl' in where) return;
      await Promise.all([...queues.map(({ queue }) => queue), ...workers].map((each) => each.waitUntilReady()));
    },
    async ping() {
      await bounded(backend.ping());
    },
    async close() {
      await bounded(Promise.all(queues.map(({ queue }) => queue.close()))).catch(onError);
      await bounded(backend.end()).catch(onError);
    },
  };
}
