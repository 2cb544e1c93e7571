// What a run costs in CPU time and in disk.
import { readdirSync, readFileSync } from 'node:fs';
import { Redis } from 'ioredis';
import { round } from '../ports/measure.js';
import type { Figures, Rig } from './figures.ts';

const TICK_MS = 10;

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const msOf = ({ user, system }: NodeJS.CpuUsage) => (user + system) / 1000;

/** The CPU time includes that of the children who have ended. */
function readProcess(pid: number) {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return [{ pid, parent: Number(fields[1]), cpuMs: TICK_MS * sum(fields.slice(11, 15).map(Number)) }];
  } catch {
    return [];
  }
}

async function askBoth({ donor, recipient }: Rig, sql: string): Promise<number[]> {
  const answers = await Promise.all([donor, recipient].map(({ database }) => database.query(sql)));
  return answers.map(([row]) => Number(row.value));
}

/** Of the rig's own servers, with all their processes. Only Linux tells. */
async function postgresCpuMs(rig: Rig): Promise<number> {
  if (process.platform !== 'linux') return Number.NaN;
  const backends = await askBoth(rig, 'SELECT pg_backend_pid() AS value');
  const servers = new Set(backends.flatMap(readProcess).map(({ parent }) => parent));
  const all = readdirSync('/proc').map(Number).filter(Number.isInteger).flatMap(readProcess);
  return sum(all.filter(({ pid, parent }) => servers.has(pid) || servers.has(parent)).map(({ cpuMs }) => cpuMs));
}

async function redisCpuMs(url: string): Promise<number> {
  const redis = new Redis(url);
  const info = await redis.info('cpu').finally(() => redis.disconnect());
  return 1000 * sum([...info.matchAll(/^used_cpu_(?:sys|user):([\d.]+)/gm)].map(([, seconds]) => Number(seconds)));
}

async function readCpuMs(rig: Rig): Promise<Record<string, number>> {
  const [donor, recipient] = await rig.usage();
  return {
    donor: msOf(donor.cpu),
    recipient: msOf(recipient.cpu),
    PostgreSQL: await postgresCpuMs(rig),
    ...(rig.redisUrl && { Redis: await redisCpuMs(rig.redisUrl) }),
    'the rig': msOf(process.cpuUsage()),
  };
}

const readStoredBytes = async (rig: Rig) =>
  sum(await askBoth(rig, 'SELECT sum(pg_total_relation_size(relid)) AS value FROM pg_stat_user_tables'));

/** Gives a function that says what each of so many ports, or numbers, has cost since. */
export async function startCounting(rig: Rig, unit: 'port' | 'number') {
  const [bytesBefore, cpuBefore] = [await readStoredBytes(rig), await readCpuMs(rig)];
  return async (count: number): Promise<Figures> => {
    const shares = Object.entries(await readCpuMs(rig)).map(([who, ms]) => ({
      who,
      ms: (ms - (cpuBefore[who] ?? 0)) / count,
    }));
    const parts = shares.map(({ who, ms }) => `${who} ${round(ms)}`).join(', ');
    return {
      [`CPU a ${unit}, ms`]: `${round(sum(shares.map(({ ms }) => ms)))} (${parts})`,
      [`growth of both databases a ${unit}, kB`]: round(((await readStoredBytes(rig)) - bytesBefore) / count / 1000),
    };
  };
}
