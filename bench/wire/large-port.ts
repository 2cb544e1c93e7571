// The cut-over of one large port, and what it does to subscribers whose own cut-overs come meanwhile.
import { setTimeout as pause } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { book } from '../../dist/sandbox/cdb/moves.js';
import type { Move } from '../../dist/sandbox/cdb/state.js';
import { MESSAGES_A_PORT, measureBaseline } from '../ports/baseline.js';
import { watch } from '../ports/cut-over.js';
import { atLeast, atMost, percentile, round, secondsOf, withRig } from '../ports/measure.js';
import { bringToEve, checkMoved, cutOver, numbersFrom, PORT_TIME } from '../rig/ports.js';
import batchingCodec from './batching-codec.ts';
import { startCounting } from './costs.ts';
import { type Figures, peakMemory, type Rig, type Sizes } from './figures.ts';

/** Three commands, their confirmations, and Complete to both. */
const MESSAGES_A_NUMBER = 8;
const DAY_MS = 86_400_000;
const LOOK_MS = 10;

/**
 * Nobody knows beforehand how long the large port will take, so each single one begins when a random share of its
 * messages has passed.
 */
async function cutOverAmidSingles(rig: Rig, singles: Move[], messages: number): Promise<void> {
  const { activity, simulator } = rig.world.cdb;
  const first = activity();
  const marks = singles.map(() => first + Math.random() * messages).sort((a, b) => b - a);
  for (const move of singles) book(simulator.state, move, Date.parse(PORT_TIME) + DAY_MS);
  await rig.setTime(PORT_TIME);
  for (const move of singles) {
    const mark = marks.pop() ?? 0;
    while (activity() < mark) await pause(LOOK_MS);
    book(simulator.state, move, rig.clock.now());
    simulator.state.agenda.runDue(rig.clock.now());
  }
  await rig.settle();
}

const measureOneByOne = ({ numbers, gaps }: Sizes): Promise<Figures> =>
  withRig({ queue: 'redis', isClockRunning: true }, async (rig: Rig): Promise<Figures> => {
    const [ofLarge, ofSingles] = [numbersFrom(1, numbers), numbersFrom(1 + numbers, gaps)];
    const lists = [ofLarge, ...ofSingles.map((number) => [number])];
    await bringToEve(rig, lists);
    const baseline = MESSAGES_A_PORT * (await measureBaseline(rig.recipient.databaseUrl, Math.ceil(numbers / 10)));

    const { activity, simulator } = rig.world.cdb;
    const singles = [...simulator.state.openMoves].filter((move) => move.numbers.size === 1);
    const [removedAt, writtenAt] = [watch(rig.donor.hlr, 'remove'), watch(rig.recipient.hlr, 'write')];
    const [messagesBefore, costsOf] = [activity(), await startCounting(rig, 'number')];
    const seconds = await secondsOf(() => cutOverAmidSingles(rig, singles, numbers * MESSAGES_A_NUMBER));
    await checkMoved(rig, lists);
    const messages = activity() - messagesBefore;
    if (messages !== (numbers + gaps) * MESSAGES_A_NUMBER) throw new Error('A cut-over had other messages');

    const gapMs = (list: string[], share: number) => {
      const gapsMs = list.map((number) => writtenAt.get(number) - removedAt.get(number));
      return Math.round(percentile(gapsMs, share));
    };
    return {
      [`cut-over of one port of ${numbers} numbers, amid ${gaps} of one number, s`]: atMost(round(seconds), 300),
      'messages a second': Math.round(messages / seconds),
      "the baseline's messages a second": Math.round(baseline),
      'share of the baseline': atLeast(round(messages / seconds / baseline, 2), 0.7),
      "a single subscriber's service gap at the median, ms": gapMs(ofSingles, 0.5),
      "a single subscriber's at p99, ms": atMost(gapMs(ofSingles, 0.99), 1000),
      "that of the large port's numbers at the median, ms": gapMs(ofLarge, 0.5),
      "that of the large port's numbers at p99, ms": gapMs(ofLarge, 0.99),
      "an agent's peak memory, MB": await peakMemory(rig),
      ...(await costsOf(numbers + gaps)),
    };
  });

function measureInBatches({ numbers }: Sizes): Promise<Figures> {
  const codec = fileURLToPath(new URL('batching-codec.js', import.meta.url));
  const adjust = (settings: { cdb: object }) => ({ ...settings, cdb: { ...settings.cdb, codec } });
  return withRig({ queue: 'redis', isClockRunning: true, codec: batchingCodec, adjust }, async (rig: Rig) => {
    const lists = [numbersFrom(1, numbers)];
    await bringToEve(rig, lists);
    const costsOf = await startCounting(rig, 'number');
    const figures: Figures = {
      [`cut-over of ${numbers} numbers, s`]: atMost(round(await secondsOf(() => cutOver(rig, lists))), 30),
      "an agent's peak memory, MB": await peakMemory(rig),
      ...(await costsOf(numbers)),
    };
    return Object.fromEntries(Object.entries(figures).map(([what, figure]) => [`in batches, ${what}`, figure]));
  });
}

export const measureLargePort = async (sizes: Sizes): Promise<Figures> => ({
  ...(await measureOneByOne(sizes)),
  ...(await measureInBatches(sizes)),
});
