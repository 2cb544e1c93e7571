import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Hlrs } from '../connectors/hlr/targets.ts';
import { withTimeout } from '../engine/concurrency/timeout.ts';
import type { Engine } from '../engine/engine.ts';
import type { Workforce } from '../engine/jobs/workers.ts';
import { healthOfHlrs } from '../handlers/hlr-health.ts';
import { SEVERITIES } from '../rules/alarms.ts';
import { countOpenAlarms } from '../store/queries/alarms.ts';
import { countUnfinishedJobs, longestWaitSeconds } from '../store/queries/jobs/workload.ts';
import { countOpenProcesses } from '../store/queries/processes.ts';
import { readIncidents } from './incidents/read.ts';

export interface Metrics {
  registry: Registry;
  onTry: Workforce['onTry'];
  onRequest(labels: { method: string; route: string; status: number }, seconds: number): void;
}

type Sample = Record<string, string | number> & { value: number };

/** Well within Prometheus's own ten seconds. */
const READ_TIMEOUT_MS = 5000;
const PING_TIMEOUT_MS = 3000;

/** Gauges are read from the database at each scrape, so every process gives the same. The rest is a process's own. */
export function createMetrics(engine: Engine, loopAges: () => Record<string, number>, hlrs?: Hlrs): Metrics {
  const { database, clock } = engine;
  const registry = new Registry();
  const registers = [registry];

  const gauge = (name: string, help: string, labelNames: string[], read: () => Promise<Sample[]>) =>
    new Gauge({
      ...{ name, help, labelNames, registers },
      async collect() {
        // A database that is down must not take the process's own counters with it.
        const samples = await withTimeout(read(), READ_TIMEOUT_MS, 'The database').catch(() => []);
        this.reset();
        // A reset leaves a gauge without labels at 0, which would read as "nothing waits".
        this.remove({});
        for (const { value, ...labels } of samples) this.set(labels, value);
      },
    });

  gauge('mnp_database_up', '1 while the database answers and takes writes', [], () =>
    withTimeout(database.ping(), PING_TIMEOUT_MS, 'The database').then(
      () => [{ value: 1 }],
      () => [{ value: 0 }],
    ),
  );
  gauge('mnp_alarms', 'Open alarms', ['severity'], async () => {
    const counts = await countOpenAlarms(database);
    const total = (severity: string) =>
      counts.reduce((sum, row) => sum + (row.severity === severity ? row._count : 0), 0);
    return SEVERITIES.map((severity) => ({ severity, value: total(severity) }));
  });
  gauge('mnp_alarms_by_kind', 'Open alarms', ['kind', 'severity'], async () =>
    (await countOpenAlarms(database)).map(({ _count, ...labels }) => ({ ...labels, value: _count })),
  );
  gauge('mnp_numbers_without_service', 'Numbers that a critical incident has cut off', [], async () => {
    const critical = (await readIncidents(engine, hlrs)).data.filter(({ severity }) => severity === 'critical');
    return [{ value: critical.reduce((sum, { withoutService }) => sum + withoutService.count, 0) }];
  });
  gauge('mnp_hlr_up', '1 unless the last probe found that HLR silent, or it refused our login', ['name'], async () =>
    (await healthOfHlrs(engine, hlrs)).map(({ name, state }) => ({ name, value: Number(state === 'ok') })),
  );
  gauge('mnp_jobs', 'Unfinished jobs', ['kind', 'state'], async () =>
    (await countUnfinishedJobs(database)).map(({ _count, ...labels }) => ({ ...labels, value: _count })),
  );
  gauge('mnp_queue_wait_seconds', 'How long the oldest job or timer has been due and not begun', [], async () => [
    { value: await longestWaitSeconds(database, clock.now()) },
  ]);
  gauge('mnp_loop_age_seconds', 'Since a loop of this process last ended a round well', ['loop'], async () =>
    Object.entries(loopAges()).map(([loop, value]) => ({ loop, value })),
  );
  gauge('mnp_processes', 'Open processes', ['kind', 'state'], async () =>
    (await countOpenProcesses(database)).map(({ kind, status, _count }) => ({ kind, state: status, value: _count })),
  );

  const tries = new Counter({
    name: 'mnp_job_tries_total',
    help: 'Tries of jobs',
    labelNames: ['kind', 'outcome'],
    registers,
  });
  const jobSeconds = new Histogram({
    name: 'mnp_job_duration_seconds',
    help: 'How long a try takes',
    labelNames: ['kind'],
    registers,
  });
  const requestSeconds = new Histogram({
    name: 'mnp_http_request_duration_seconds',
    help: 'How long a REST request takes',
    labelNames: ['method', 'route', 'status'],
    registers,
  });

  return {
    registry,
    onTry(kind, outcome, seconds) {
      tries.inc({ kind, outcome });
      jobSeconds.observe({ kind }, seconds);
    },
    onRequest: (labels, seconds) => requestSeconds.observe(labels, seconds),
  };
}
