// Sets an agent going: its queue, its workers and its listeners.

import { createHash } from 'node:crypto';
import express from 'express';
import { createApp } from '../api/app.ts';
import { createMetrics } from '../api/metrics.ts';
import { statusRouter } from '../api/status.ts';
import type { Polling } from '../connectors/cdb/outgoing/polling.ts';
import { createWebServer, type Listening, listen } from '../connectors/transport/listen.ts';
import { withTimeout } from '../engine/concurrency/timeout.ts';
import type { Engine } from '../engine/engine.ts';
import { describeError } from '../engine/faults.ts';
import { type Housekeeping, startHousekeeping } from '../engine/jobs/housekeeping.ts';
import type { Handlers } from '../engine/jobs/kinds.ts';
import { openQueues, type Queues } from '../engine/jobs/queues.ts';
import { demandFitRedis } from '../engine/jobs/redis.ts';
import { type Runner, startRunner } from '../engine/jobs/runner.ts';
import { billingJobs } from '../handlers/billing.ts';
import { listenForCdb, pollCdb } from '../handlers/cdb/link.ts';
import { cdbJobs } from '../handlers/cdb/send.ts';
import { documentJobs } from '../handlers/documents/open.ts';
import { hlrJobs } from '../handlers/hlr.ts';
import { secondLookJobs } from '../handlers/second-looks.ts';
import { simJobs } from '../handlers/sims.ts';
import { smsJobs } from '../handlers/sms.ts';
import { srfJobs } from '../handlers/srf.ts';
import { webhookJobs } from '../handlers/webhooks.ts';
import { FRONTS } from '../routing/fronts/all.ts';
import { type ServedFronts, serveFronts } from '../routing/fronts/serve.ts';
import { routingChores } from '../routing/upkeep/chores.ts';
import { dateOf, MOSCOW, SECOND_MS } from '../rules/time.ts';
import { demandFitForWork } from '../store/admin/fitness.ts';
import { addressOf, DEFAULT_SCHEMA } from '../store/connections/address.ts';
import { listAlarms } from '../store/queries/alarms.ts';
import type { Agent } from './agent.ts';
import { choresOf } from './chores.ts';
import { readinessOf } from './readiness.ts';
import { VERSION } from './version.ts';

export interface Roles {
  /** `all`: the REST API and the CDB's endpoint. `status`: only health and metrics. */
  listens: 'all' | 'status' | 'none';
  works: boolean;
  /** Chores wait for `housekeeping.runDue` instead of following the clock. */
  choresOnRequest?: boolean;
}

export interface RunningAgent {
  url?: string;
  soapUrl?: string;
  runner: Runner;
  housekeeping: Housekeeping;
  /** Finishes the requests and jobs in hand. The agent itself stays open. */
  stop(): Promise<void>;
}

/** For what ends only after the grace has run out. */
const STOP_MARGIN_MS = SECOND_MS;
const REPEATED_ERROR_GAP_MS = 10 * SECOND_MS;

type Equipped = Pick<Agent, 'engine' | 'envelopes' | 'cdb' | 'billing' | 'hlr' | 'routing' | 'smsc' | 'webhooks'>;

export const handlersOf = ({ engine, envelopes, ...to }: Equipped): Handlers => ({
  ...cdbJobs(engine, to.cdb, envelopes),
  ...documentJobs(engine, envelopes),
  ...billingJobs(engine, to.billing),
  ...secondLookJobs(engine, to.billing),
  ...hlrJobs(engine, to.hlr),
  ...simJobs(engine, to.hlr),
  ...srfJobs(to.routing),
  ...smsJobs(engine, to.smsc),
  ...webhookJobs(engine, to.webhooks),
});

function queuesOf({ databaseUrl, redisUrl, settings, logger }: Agent): Queues {
  // Job ids mean something only within one database, so agents that share a Redis must not share a queue.
  const { database: name, schema = DEFAULT_SCHEMA } = addressOf(databaseUrl);
  const place = schema === DEFAULT_SCHEMA ? name : `${name}/${schema}`;
  const database = createHash('sha256').update(place).digest('hex').slice(0, 8);
  let loggedAt = Number.NEGATIVE_INFINITY;
  // Every queue and worker reports each try to reconnect.
  const onError = (error: Error) => {
    if (performance.now() - loggedAt < REPEATED_ERROR_GAP_MS) return;
    loggedAt = performance.now();
    logger.error(`The queue failed: ${describeError(error)}`);
  };
  return openQueues(
    redisUrl ? { redisUrl, prefix: `mnp:${settings.operator.code}:${database}` } : { databaseUrl },
    onError,
  );
}

/** The first use of Prisma compiles its WebAssembly, and that of a zone loads them all. No request should wait for that. */
async function warmUp({ database, clock }: Engine): Promise<void> {
  dateOf(clock.now(), MOSCOW);
  await listAlarms(database, { state: 'open' }, 1);
}

export async function runAgent(agent: Agent, { listens, works, choresOnRequest }: Roles): Promise<RunningAgent> {
  const { engine, settings, notConfigured, databaseUrl, redisUrl } = agent;
  await Promise.all([demandFitForWork(databaseUrl, !redisUrl), redisUrl && demandFitRedis(redisUrl)]);
  const metrics = createMetrics(engine, () => ({ ...runner.loopAges(), ...housekeeping.loopAges() }), agent.hlr);
  const queues = queuesOf(agent);
  const runner: Runner = startRunner(
    engine,
    queues,
    works ? { handlers: handlersOf(agent), onTry: metrics.onTry } : undefined,
  );
  engine.nudge = runner.nudge;
  const stopping = new AbortController();
  const chores = works ? [...choresOf(agent), ...routingChores(agent.routing, stopping.signal)] : [];
  const housekeeping: Housekeeping = startHousekeeping(engine, chores, choresOnRequest ? undefined : SECOND_MS);
  const status = { metrics, ...readinessOf(engine, queues, runner), notConfigured };
  let web: Listening | undefined;
  let soap: Listening | undefined;
  let polling: Polling | undefined;
  let fronts: ServedFronts | undefined;

  async function stop(): Promise<void> {
    stopping.abort();
    const graceMs = settings.drainSeconds * SECOND_MS;
    const draining = Promise.all([
      web?.close(graceMs),
      soap?.close(graceMs),
      polling?.stop(graceMs),
      housekeeping.stop(),
      runner.drain(graceMs),
    ]);
    // Whatever is cut short is in the database as it was before, and is done again.
    const leave = (error: unknown) => void engine.logger.warn(`Stopping without it: ${describeError(error)}`);
    await withTimeout(draining, graceMs + STOP_MARGIN_MS, 'Work in hand').catch(leave);
    await Promise.all([queues.close(), fronts && withTimeout(fronts.close(), STOP_MARGIN_MS, 'Routing').catch(leave)]);
  }

  try {
    await Promise.all([queues.whenOpen(), warmUp(engine)]);
    if (listens === 'all' && settings.cdb && agent.cdb) {
      soap = await listenForCdb(settings.cdb, engine);
      polling = pollCdb(settings.cdb, agent.cdb, engine);
    }
    const wanted = FRONTS.filter(({ name }) => settings.routing[name]?.inServe).map((front) => ({ front }));
    if (listens === 'all' && wanted.length > 0) {
      const { database, logger, operator } = engine;
      const { registry } = metrics;
      const { code: us, mncs: ourMncs } = operator;
      fronts = await serveFronts({ database, logger, registry, us, ourMncs, settings: settings.routing }, wanted);
    }
    if (listens !== 'none') {
      const app = listens === 'all' ? createApp(agent, status, VERSION) : express().use(statusRouter(status));
      web = await listen(createWebServer(app, settings.listen.tls), settings.listen);
    }
  } catch (error) {
    await stop();
    throw error;
  }
  for (const name of notConfigured) engine.logger.warn(`Nothing is configured under "${name}" in the settings`);
  return { url: web?.url, soapUrl: soap?.url, runner, housekeeping, stop };
}
