// Whole ports of one number, beside the bare messages.
import { MESSAGES_A_PORT, measureBaseline } from '../ports/baseline.js';
import { atLeast, atMost, round, withRig } from '../ports/measure.js';
import { carryPorts } from '../ports/throughput.js';
import { startCounting } from './costs.ts';
import { type Figures, peakMemory, type Rig, type Sizes } from './figures.ts';

const TARGETS = {
  redis: { share: 0.6, portsAnHour: 40_000 },
  embedded: { share: 0.45, portsAnHour: 20_000 },
};

/** Of the ports that this run has carried, so that `delay` need not carry them again. */
export const cutOverSecondsOn: { redis?: number; embedded?: number } = {};

export function checkMessageCount(rig: Rig, ports: number): void {
  if (rig.world.cdb.activity() !== ports * MESSAGES_A_PORT) throw new Error('The baseline counts other messages');
}

export const measureWholePorts = (queue: keyof typeof TARGETS, { ports }: Sizes): Promise<Figures> =>
  withRig({ queue }, async (rig: Rig): Promise<Figures> => {
    const baseline = await measureBaseline(rig.recipient.databaseUrl, Math.ceil(ports / 2));
    const costsOf = await startCounting(rig, 'port');
    const { portsASecond, cutOverSeconds } = await carryPorts(rig, ports);
    checkMessageCount(rig, ports);
    cutOverSecondsOn[queue] = cutOverSeconds;
    return {
      'ports a second': round(portsASecond),
      'ports an hour': atLeast(Math.round(portsASecond * 3600), TARGETS[queue].portsAnHour),
      "the baseline's ports a second": round(baseline),
      'share of the baseline': atLeast(round(portsASecond / baseline, 2), TARGETS[queue].share),
      [`cut-over of ${ports} ports due at once, s`]: atMost(round(cutOverSeconds), 300),
      "an agent's peak memory, MB": await peakMemory(rig),
      ...(await costsOf(ports)),
    };
  });
