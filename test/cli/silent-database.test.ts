import { expect, onTestFinished, test } from 'vitest';
import { startBlackHole } from '../../bench/chaos/black-hole.js';
import { serveAgent, setUpAgent } from '../support/agent.ts';
import { createTestDatabase } from '../support/database.ts';

test('an agent whose connections go silent says so, resumes, and can be stopped', { timeout: 180_000 }, async () => {
  const { url, database, drop } = await createTestDatabase();
  const relay = await startBlackHole(url);
  onTestFinished(() => drop().then(relay.close));
  const settings = { operator: { code: 'mBETA', mnc: '72' }, drainSeconds: 1 };
  const { env, apiKey } = await setUpAgent({ settings, env: { DATABASE_URL: url } });
  const agent = await serveAgent({ ...env, DATABASE_URL: relay.url }, apiKey);
  const readiness = async () => (await fetch(`${agent.url}/readyz`)).json();
  const metrics = async () => (await fetch(`${agent.url}/metrics`)).text();
  async function runJob() {
    await database.query(
      `INSERT INTO jobs (kind, queue, task, due_at, created_at) VALUES ('wake', 'core', '{"kind": "wake"}', now(), now())`,
    );
    await expect.poll(() => database.prisma.job.count({ where: { finishedAt: null } }), { interval: 200 }).toBe(0);
  }

  await runJob();
  expect(await readiness()).toMatchObject({
    status: 'ok',
    progress: { oldestDueJobSeconds: 0, loopAgeSeconds: { relay: expect.any(Number), sweeper: expect.any(Number) } },
  });

  relay.silence();
  await runJob();
  // That job may have had a new connection before the silence was found.
  await expect.poll(agent.log).toContain('went silent');
  await runJob();
  await expect.poll(readiness).toMatchObject({ status: 'ok' });

  relay.silence();
  relay.isSwallowing = true;
  const [state, scraped] = await Promise.all([readiness(), metrics()]);
  expect(state).toMatchObject({
    status: 'down',
    checks: { database: 'down' },
    progress: { oldestDueJobSeconds: null },
  });
  expect(scraped).toMatch(/^mnp_database_up 0$/m);
  expect(scraped).not.toMatch(/^mnp_queue_wait_seconds/m);
  expect(Number(/^mnp_loop_age_seconds{loop="sweeper"} (.+)/m.exec(scraped)[1])).toBeGreaterThan(0);
  expect(await agent.stop()).toBe(0);
});
