// What the jobs table promises, whatever happens to the queue or a worker.
import { expect, onTestFinished, test } from 'vitest';
import { retryDelayMs } from '../../src/engine/jobs/run.ts';
import { NUMBER } from '../support/applications.ts';
import { clientOf } from '../support/http.ts';
import { needsPeer } from '../support/peers.ts';
import { startRedis } from '../support/redis.ts';
import { openSandbox } from '../support/sandbox.ts';

test('a message that is delivered again changes nothing', async () => {
  const sandbox = await openSandbox();
  const { alpha, moveTo, settle } = sandbox;
  const port = await sandbox.port(NUMBER);
  await moveTo('03-09 01:00');
  const stored = async () => [await alpha.list(`${await port.outPath()}/timeline`), await alpha.list('/jobs')];
  const before = await stored();

  const received = (await port.messages()).filter(({ to }) => to === 'mALPHA');
  expect(received).toHaveLength(4);
  const endpoint = clientOf(alpha.soapUrl, { 'content-type': 'text/xml; charset=utf-8' });
  await Promise.all([...received, ...received].map(({ xml }) => endpoint.post('', xml)));
  await settle();
  expect(await stored()).toEqual(before);
});

test('the sweeper takes back a job whose worker has died', async () => {
  const sandbox = await openSandbox();
  await sandbox.alpha.setFaults({ billing: 'refuse' });
  const port = await sandbox.port(NUMBER);
  await sandbox.alpha.setFaults({});
  await sandbox.query(
    'mALPHA',
    `UPDATE jobs SET state = 'running', leased_until = now(), due_at = created_at WHERE state = 'failed'`,
  );
  await expect.poll(port.states).toEqual(['verified', 'verified']);
});

needsPeer('redis-server').test(
  'a process that has workers carries a port while Redis is down, and is ready when an empty one is back',
  async () => {
    let redis = await startRedis();
    onTestFinished(() => redis.stop());
    const sandbox = await openSandbox({ redisUrl: redis.url });
    await sandbox.alpha.subscribe(NUMBER);
    await redis.stop();
    const readiness = async () => (await fetch(`${sandbox.beta.url}/readyz`)).status;
    expect(await (await sandbox.apply(NUMBER)).states()).toEqual(['verified', 'verified']);
    await expect.poll(readiness).toBe(503);

    redis = await startRedis(redis.port);
    await expect.poll(readiness).toBe(200);
  },
  120_000,
);

test('the wait before a retry grows from 5 seconds to 5 minutes', () => {
  expect([0, 10, 60, 600, 86_400].map((seconds) => retryDelayMs(seconds * 1000) / 1000)).toEqual([5, 5, 30, 300, 300]);
});
