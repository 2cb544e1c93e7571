// How long cut-overs take: of one large port, and of each subscriber's at the Order's pace.
import { book } from '../../dist/sandbox/cdb/moves.js';
import { bringToEve, checkMoved, cutOver, numbersFrom, PORT_TIME } from '../rig/ports.js';
import { until } from '../rig/rig.js';
import { atMost, percentile, round, secondsOf, withRig } from './measure.js';
import { carryPorts } from './throughput.js';

const MEAN_GAP_MS = 3_600_000 / 2000;

const timeOnePort = (count) =>
  withRig({ queue: 'redis' }, async (rig) => {
    const lists = [numbersFrom(1, count)];
    await bringToEve(rig, lists);
    return secondsOf(() => cutOver(rig, lists));
  });

/** A quarter of the sizes of `large` and `redis`, to show how time grows. */
export async function measureBursts({ numbers, ports }) {
  const seconds = await timeOnePort(numbers / 4);
  const { cutOverSeconds } = await withRig({ queue: 'redis' }, (rig) => carryPorts(rig, ports / 4));
  return {
    [`cut-over of one port of ${numbers / 4} numbers, s`]: round(seconds),
    [`cut-over of ${ports / 4} ports due at once, s`]: round(cutOverSeconds),
  };
}

/** Notes when a stand-in HLR is told to do something about each number. */
export function watch(hlr, action) {
  const times = new Map();
  const act = hlr[action];
  hlr[action] = (number, ...rest) => times.set(number, performance.now()) && act(number, ...rest);
  return times;
}

/** From the removal at the donor to the presence at the recipient, with cut-overs arriving at random, 2,000 an hour. */
export const measureServiceGap = ({ gaps }) =>
  withRig({ queue: 'redis', isClockRunning: true }, async (rig) => {
    const lists = numbersFrom(1, gaps).map((number) => [number]);
    await bringToEve(rig, lists);
    const { state } = rig.world.cdb.simulator;
    let moment = Date.parse(PORT_TIME);
    for (const move of state.openMoves) {
      moment += Math.round(-Math.log(1 - Math.random()) * MEAN_GAP_MS);
      book(state, move, moment);
    }
    const [removedAt, writtenAt] = [watch(rig.donor.hlr, 'remove'), watch(rig.recipient.hlr, 'write')];
    await rig.setTime(PORT_TIME);
    await until(() => {
      state.agenda.runDue(rig.clock.now());
      return state.openMoves.size === 0;
    });
    await rig.settle();
    await checkMoved(rig, lists);
    const gapsMs = lists.map(([number]) => writtenAt.get(number) - removedAt.get(number));
    return {
      'service gap at the median, ms': Math.round(percentile(gapsMs, 0.5)),
      [`service gap at p99 of ${gaps}, ms`]: atMost(Math.round(percentile(gapsMs, 0.99)), 1000),
    };
  });
