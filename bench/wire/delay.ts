// Cut-overs that are due at once, when the CDB and the equipment are far away.
import { setTimeout as pause } from 'node:timers/promises';
import { httpDriver } from '../../dist/connectors/settings-fields.js';
import { QUEUE_CONCURRENCY } from '../../dist/engine/jobs/kinds.js';
import { COURIER_CONNECTIONS } from '../../dist/sandbox/cdb/courier.js';
import type { Lag, Link } from '../../dist/sandbox/lag.js';
import { atMost, round, secondsOf, withRig } from '../ports/measure.js';
import { carryPorts } from '../ports/throughput.js';
import { bringToEve, cutOver, numbersFrom } from '../rig/ports.js';
import { type Figures, peakMemory, type Rig, type Sizes } from './figures.ts';
import { cutOverSecondsOn } from './whole-ports.ts';

const DELAYS_MS: Partial<Record<Link, number>> = { toCdb: 30, fromCdb: 30, hlr: 50, billing: 50 };

function connectionsOf({ world, donor }: Rig, link: Link): number {
  if (link === 'toCdb') return QUEUE_CONCURRENCY.cdb;
  if (link === 'fromCdb') return COURIER_CONNECTIONS;
  return httpDriver.parse(world.settingsOf(donor)[link]).maxConnections;
}

function createNetwork() {
  const traffic = new Map<string, { link: Link; delayMs: number; requests: number }>();
  let isFar = false;
  const lag: Lag = (operator, link) => {
    const delayMs = DELAYS_MS[link];
    if (!isFar || !delayMs) return undefined;
    const name = `${operator} ${link}`;
    traffic.set(name, { link, delayMs, requests: (traffic.get(name)?.requests ?? 0) + 1 });
    return pause(delayMs);
  };
  function moveAway(): void {
    isFar = true;
  }
  return { lag, traffic, moveAway };
}

const timeWithNoDelay = (ports: number): Promise<number> =>
  withRig({ queue: 'redis' }, async (rig: Rig) => (await carryPorts(rig, ports)).cutOverSeconds);

export async function measureDelay({ ports }: Sizes): Promise<Figures> {
  const nearSeconds = cutOverSecondsOn.redis ?? (await timeWithNoDelay(ports));
  const { lag, traffic, moveAway } = createNetwork();
  return withRig({ queue: 'redis', lag }, async (rig: Rig): Promise<Figures> => {
    const lists = numbersFrom(1, ports).map((number) => [number]);
    await bringToEve(rig, lists);
    moveAway();
    const farSeconds = await secondsOf(() => cutOver(rig, lists));
    // The links work side by side, so the slowest sets the floor.
    const floors = [...traffic].map(([name, { link, delayMs, requests }]) => {
      const connections = connectionsOf(rig, link);
      const seconds = round((requests * delayMs) / connections / 1000);
      return { name, seconds, sum: `${requests} requests x ${delayMs} ms / ${connections} connections = ${seconds}` };
    });
    return {
      [`cut-over of ${ports} ports due at once with no delay, s`]: round(nearSeconds),
      'with 30 ms to the CDB and 50 ms to each HLR and billing, s': round(farSeconds),
      'times as long': atMost(round(farSeconds / nearSeconds, 2), 1.5),
      'the floor that the connections set, s': Math.max(...floors.map(({ seconds }) => seconds)),
      ...Object.fromEntries(floors.map(({ name, sum }) => [`  ${name}, s`, sum])),
      "an agent's peak memory, MB": await peakMemory(rig),
    };
  });
}
