// Which process runs a due job, and in what order.
import { expect, onTestFinished, test } from 'vitest';
import { QUEUE_CONCURRENCY } from '../../src/engine/jobs/kinds.ts';
import { openQueues } from '../../src/engine/jobs/queues.ts';
import { startRunner } from '../../src/engine/jobs/runner.ts';
import { cutOver } from '../../src/processes/cut-over.ts';
import { claimDueJobs } from '../../src/store/queries/jobs/relay.ts';
import { bareEngine } from '../support/engine.ts';
import { needsPeer } from '../support/peers.ts';
import { workingQueues } from '../support/queue.ts';
import { startRedis } from '../support/redis.ts';

const WORKERS = QUEUE_CONCURRENCY.webhooks;

async function setUp() {
  const { url, database, engine, now, errors } = await bareEngine();
  const addJobs = async (count, rank = 0) => {
    const rows = await database.query(
      `INSERT INTO jobs (kind, queue, rank, task, due_at, created_at)
       SELECT 'pushEvent', 'webhooks', $2, '{"kind": "pushEvent"}', $3, $3 FROM generate_series(1, $1::int) RETURNING id`,
      [count, rank, new Date(now)],
    );
    return rows.map(({ id }) => id);
  };

  /** Each of its jobs runs until the test ends it. With `isDeaf` it takes nothing from the queue. */
  function startProcess({ works = true, isDeaf = false, where = { databaseUrl: url } } = {}) {
    const started = new Map();
    const pushEvent = ({ id }) => new Promise((end) => started.set(id, () => end(undefined)));
    const queues = openQueues(where, () => {});
    const own = { ...engine };
    const workforce = works ? { handlers: { pushEvent }, onTry() {} } : undefined;
    const runner = startRunner(own, isDeaf ? { ...queues, work() {} } : queues, workforce);
    own.nudge = runner.nudge;
    const endAll = () => [...started.values()].map((end) => end());
    onTestFinished(async () => {
      const drained = runner.drain(5000);
      endAll();
      await drained.then(queues.close);
    });
    runner.nudge();
    return { runner, started, endAll, ids: () => [...started.keys()] };
  }

  const countIn = async (state) => (await database.query('SELECT FROM jobs WHERE state = $1', [state])).length;
  return { url, database, now, errors, addJobs, startProcess, countIn };
}

test('a process takes as many jobs as it has workers, the lowest rank first, and needs no queue for them', async () => {
  const { addJobs, startProcess, countIn } = await setUp();
  await addJobs(100, 3);
  const [second, first] = [await addJobs(WORKERS - 2, 1), await addJobs(2)];
  const { ids, started } = startProcess({ isDeaf: true });
  await expect.poll(ids).toEqual([...second, ...first]);

  // The next free worker goes to what came last.
  const urgent = await addJobs(100);
  started.get(first[0])();
  await expect.poll(ids).toHaveLength(WORKERS + 1);
  expect(urgent).toContain(ids().at(-1));
  expect([await countIn('done'), await countIn('running')]).toEqual([1, WORKERS]);
});

test("while a large port's next jobs gather, other ports' are taken", async () => {
  const { database, now, addJobs } = await setUp();
  const [bulk, other] = [[...(await addJobs(1, 2)), ...(await addJobs(1, 3))], await addJobs(1, 1)];
  const claim = async (exceptBulkOf) =>
    (await claimDueJobs(database, { counts: [['webhooks', 5]], exceptBulkOf }, now)).jobs.map(({ id }) => id);
  expect([await claim(['webhooks']), await claim(['cdb'])]).toEqual([other, bulk]);
});

test('a process without workers hands its jobs to the queue, and so does one whose workers are all busy', async () => {
  const { url, addJobs, startProcess } = await setUp();
  const { ran } = workingQueues({ databaseUrl: url });
  const [own, [surplus]] = [await addJobs(WORKERS), await addJobs(1, 1)];
  const busy = startProcess({ isDeaf: true });
  await expect.poll(() => ran).toEqual([surplus]);
  expect(busy.ids()).toEqual(own);

  busy.endAll();
  await busy.runner.drain(5000);
  const [later] = await addJobs(1);
  startProcess({ works: false });
  await expect.poll(() => ran).toEqual([surplus, later]);
});

test('a stopping process finishes the jobs that it took itself, and leaves later ones to the queue', async () => {
  const { url, addJobs, startProcess, countIn, errors } = await setUp();
  const own = await addJobs(2);
  const { runner, ids, endAll } = startProcess({ isDeaf: true });
  await expect.poll(ids).toEqual(own);

  const { ran } = workingQueues({ databaseUrl: url });
  const drained = runner.drain(60_000).then(() => countIn('done'));
  const later = await addJobs(1);
  runner.nudge();
  await expect.poll(() => ran).toEqual(later);
  endAll();
  expect([await drained, ids(), errors]).toEqual([2, own, []]);
});

needsPeer('redis-server').test('a worker takes the jobs of a process that cannot reach Redis', async () => {
  const { database, addJobs, startProcess } = await setUp();
  const redis = await startRedis();
  await redis.stop();
  const where = { redisUrl: redis.url, prefix: 'test' };
  const lost = await addJobs(1);
  startProcess({ works: false, where });
  await expect.poll(() => database.query('SELECT FROM jobs WHERE leased_until IS NOT NULL')).toHaveLength(1);
  await database.query('UPDATE jobs SET leased_until = now()');
  await expect.poll(startProcess({ where }).ids).toEqual(lost);
});

async function orderOfRanks(where) {
  const queues = openQueues(where, () => {});
  onTestFinished(queues.close);
  await queues.add([3, 0, 2, 1].map((rank) => ({ id: String(rank), queue: 'core', rank, tries: 0 })));
  const { ran } = workingQueues(where);
  await expect.poll(() => ran).toHaveLength(4);
  return ran;
}

test('the queue in PostgreSQL gives out jobs by rank', async () => {
  expect(await orderOfRanks({ databaseUrl: (await bareEngine()).url })).toEqual(['0', '1', '2', '3']);
});

needsPeer('redis-server').test('the queue in Redis gives out jobs by rank', async () => {
  const redis = await startRedis();
  onTestFinished(redis.stop);
  expect(await orderOfRanks({ redisUrl: redis.url, prefix: 'test' })).toEqual(['0', '1', '2', '3']);
});

test('giving service back ranks before taking it, and a small port before a large one', () => {
  const ranks = [undefined, true].flatMap((isBulk) =>
    ['active', 'removed'].map((goal) => cutOver.rankOf({ isBulk }, { kind: 'updateHlr', goal })),
  );
  expect(ranks).toEqual([0, 1, 2, 3]);
});
