// Whole ports with a scan of 1 MB each.
import { randomBytes } from 'node:crypto';
import { MESSAGES_A_PORT, measureBaseline } from '../ports/baseline.js';
import { atLeast, round, withRig } from '../ports/measure.js';
import { carryPorts } from '../ports/throughput.js';
import { applicationFor } from '../rig/ports.js';
import { MESSAGES_WITH_THE_COPY, timeBareCopy } from './copy-baseline.ts';
import { startCounting } from './costs.ts';
import { type Figures, peakMemory, type Rig, type Sizes } from './figures.ts';
import { checkMessageCount } from './whole-ports.ts';

const SCAN_BYTES = 1_000_000;
/** A multiple of 3, so that its base64 can be joined to the rest's. */
const OWN_BYTES = 48;

export function measureCopies({ copies }: Sizes): Promise<Figures> {
  // Like real scans, no two are the same and none can be compressed.
  const rest = randomBytes(SCAN_BYTES - OWN_BYTES).toString('base64');
  const newScan = () => randomBytes(OWN_BYTES).toString('base64') + rest;
  const withScan = (rig: Rig, numbers: string[]) => ({
    ...applicationFor(rig, numbers),
    documents: [{ kind: 'application', fileName: 'application.pdf', contentBase64: newScan() }],
  });

  return withRig({ queue: 'redis' }, async (rig: Rig): Promise<Figures> => {
    const { databaseUrl } = rig.recipient;
    const secondsAMessage = 1 / (MESSAGES_A_PORT * (await measureBaseline(databaseUrl, copies)));
    const secondsACopy = await timeBareCopy(databaseUrl, Math.ceil(copies / 2), newScan);
    const baseline = 1 / (secondsACopy + (MESSAGES_A_PORT - MESSAGES_WITH_THE_COPY) * secondsAMessage);

    const costsOf = await startCounting(rig, 'port');
    const { portsASecond } = await carryPorts(rig, copies, withScan);
    checkMessageCount(rig, copies);
    return {
      [`ports a second, of ${copies} with a scan of 1 MB each`]: round(portsASecond),
      "the baseline's ports a second, with the same scans": round(baseline),
      'share of the baseline': atLeast(round(portsASecond / baseline, 2), 0.5),
      "an agent's peak memory, MB": await peakMemory(rig),
      ...(await costsOf(copies)),
    };
  });
}
