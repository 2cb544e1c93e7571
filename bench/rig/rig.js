// Two operators' agents as real processes of the built program, with the simulated CDB and equipment in this one.
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { stringify } from 'yaml';
import { defaultCodec } from '../../dist/connectors/cdb/default/default-codec.js';
import { OPERATORS, RANGES } from '../../dist/sandbox/plan.js';
import { startWorld } from '../../dist/sandbox/world.js';
import { ensureDatabase } from '../../dist/store/admin/connection.js';
import { openDatabase } from '../../dist/store/database.js';
import { freePort } from '../../dist/store/embedded-postgres/free-port.js';
import { startEmbeddedPostgres } from '../../dist/store/embedded-postgres/server.js';
import { isBusy } from '../../dist/store/queries/jobs/workload.js';
import { runCommand, startAgentProcess, startRedisServer } from './programs.js';

export const START = '2027-03-01T10:00:00+03:00';
const POLL_MS = 100;
const SIGNALS = ['SIGINT', 'SIGTERM'];

const PLAN = [
  'NumberFrom,NumberTo,OwnerId,RegionCode,MNC,RowCount',
  ...RANGES.map(({ first, last, holder, region, mnc }, index) =>
    [first, last, holder, region, mnc, index ? '' : RANGES.length].join(),
  ),
].join('\r\n');

export async function until(isReached) {
  while (!(await isReached())) await pause(POLL_MS);
}

/**
 * `queue` is `redis`, on one PostgreSQL server named by DATABASE_URL, or `embedded`, where each agent has nothing but
 * its folder. `adjust` may change an agent's settings, and `prepare` its data before it starts.
 * `startServers` gives `redis` other servers than one of each.
 * `codec` is the simulated CDB's, and `lag` holds up requests on their way.
 * The clock stands between moves unless `isClockRunning`.
 */
export async function startRig(options) {
  const { queue, roles = ['serve'], isClockRunning = false, adjust = (settings) => settings } = options;
  const folder = await mkdtemp(join(tmpdir(), 'mnp-rig-'));
  const cleanUps = [() => rm(folder, { recursive: true, force: true, maxRetries: 3 })];
  const own = (thing, end) => cleanUps.unshift(end) && thing;
  const close = async () => {
    for (const signal of SIGNALS) process.off(signal, quit);
    for (const cleanUp of cleanUps.splice(0)) await cleanUp();
  };
  function quit() {
    // The run that is being cut short will fail on what is closed under it.
    process.on('uncaughtException', () => {});
    close().finally(() => process.exit(1));
  }
  for (const signal of SIGNALS) process.on(signal, quit);

  const timeAt = (moment) => ({ at: Date.parse(moment), runningSince: isClockRunning ? Date.now() : undefined });
  let time = timeAt(START);
  const clock = { now: () => time.at + (time.runningSince ? Date.now() - time.runningSince : 0) };
  const startPostgres = async (home) => {
    const postgres = await startEmbeddedPostgres(join(home, 'postgres'));
    return own(postgres, postgres.stop);
  };

  async function setUp(operator, world, shared) {
    const data = join(folder, operator.code);
    await mkdir(data);
    const settings = await adjust({ ...world.settingsOf(operator), routing: undefined });
    await writeFile(join(data, 'settings.yaml'), stringify(settings));
    const adminUrl = shared?.adminUrl ?? (await startPostgres(data)).url('postgres');
    const databaseUrl = await ensureDatabase(adminUrl, shared ? operator.code : 'mnp');
    const env = {
      ...options.env,
      MNP_DATA: data,
      ...(shared && { DATABASE_URL: databaseUrl, REDIS_URL: shared.redisUrl }),
    };
    const { apiKey } = await runCommand(['init'], env);
    await runCommand(['import', join(folder, 'plan.csv')], env);
    await writeFile(join(folder, `${operator.code}.key`), (await runCommand(['keys', 'export'], env)).publicKey);
    const database = openDatabase(databaseUrl, () => {}, 2);
    cleanUps.unshift(database.close);
    return {
      ...operator,
      ...world.equipment.get(operator.code),
      env,
      apiKey,
      database,
      databaseUrl,
      logFile: join(data, 'log'),
    };
  }

  async function launch(agent, peer, world) {
    await runCommand(['keys', 'import', join(folder, `${peer.code}.key`), '--operator', peer.code], agent.env);
    const [urls, soapUrls, processes] = [[], [], []];
    for (const role of roles) {
      const args = role.split(' ');
      if (args[0] === 'serve') {
        const [port, soapPort] = [await freePort(), await freePort()];
        args.push('--port', String(port), '--cdb-port', String(soapPort));
        urls.push(`http://127.0.0.1:${port}`);
        soapUrls.push(`http://127.0.0.1:${soapPort}`);
      }
      const started = await startAgentProcess(args, { ...agent, time: () => time });
      processes.push(own(started, started.stop));
    }
    await world.cdb.connect(agent.code, soapUrls);
    return Object.assign(agent, { urls, soapUrls, processes });
  }

  try {
    await writeFile(join(folder, 'plan.csv'), PLAN);
    const onError = (error) => console.error(`The simulated CDB: ${error.message}`);
    const world = await startWorld(clock, options.codec ?? defaultCodec, onError, { lag: options.lag });
    cleanUps.unshift(world.close);
    let shared;
    if (options.startServers) {
      const servers = await options.startServers();
      shared = own(servers, servers.stop);
    } else if (queue === 'redis') {
      const port = await freePort();
      const redis = await startRedisServer(port, folder);
      own(redis, redis.stop);
      shared = { redisUrl: `redis://127.0.0.1:${port}`, adminUrl: (await startPostgres(folder)).url('postgres') };
    }
    const [donor, recipient] = await Promise.all(
      OPERATORS.slice(0, 2).map((operator) => setUp(operator, world, shared)),
    );
    await options.prepare?.([donor, recipient]);
    const agents = await Promise.all([launch(donor, recipient, world), launch(recipient, donor, world)]);
    const sync = () => Promise.all(agents.flatMap(({ processes }) => processes.map((each) => each.sync())));

    /** Waits until a look at everybody finds no work, and no message has passed meanwhile. */
    const settle = () =>
      until(async () => {
        world.cdb.simulator.state.agenda.runDue(clock.now());
        const seen = world.cdb.activity();
        for (const { database } of agents)
          if (world.cdb.isBusy() || (await isBusy(database, clock.now()))) return false;
        return seen === world.cdb.activity();
      });

    async function setTime(moment) {
      time = timeAt(moment);
      await sync();
      world.cdb.simulator.state.agenda.runDue(clock.now());
    }
    return { ...shared, folder, world, clock, donor, recipient, settle, setTime, usage: sync, close };
  } catch (error) {
    await close();
    throw error;
  }
}
