// What 20 MiB scans do to everything else that an agent is doing.
import { randomBytes } from 'node:crypto';
import { startAsking } from '../../build/wire/asker.js';
import { applicationFor, call, numbersFrom } from '../rig/ports.js';
import { atMost, peakMegabytes, percentile, round, secondsOf, withRig } from './measure.js';

const SCANS = 10;

async function sendScans(rig) {
  const contentBase64 = randomBytes(20 * 2 ** 20).toString('base64');
  for (const number of numbersFrom(1, SCANS)) {
    const application = applicationFor(rig, [number]);
    application.documents[0].contentBase64 = contentBase64;
    await call(rig.recipient, '/port-ins', application);
  }
  await rig.settle();
}

export const measureScan = () =>
  withRig({ queue: 'redis' }, async (rig) => {
    const { donor, recipient } = rig;
    const stopAsking = await startAsking([...donor.urls, ...recipient.urls]);
    const seconds = await secondsOf(() => sendScans(rig));
    const waitsMs = await stopAsking();
    if ((await call(recipient, '/port-ins?state=verified')).data.length !== SCANS)
      throw new Error('A port got no verdict');
    return {
      [`${SCANS} applications with a 20 MiB scan, up to the donor's verdicts, s`]: round(seconds),
      'other answers meanwhile at the median, ms': Math.round(percentile(waitsMs, 0.5)),
      'at p99, ms': atMost(Math.round(percentile(waitsMs, 0.99)), 50),
      'the slowest, ms': Math.round(percentile(waitsMs, 1)),
      "an agent's peak memory, MB": atMost(await peakMegabytes(rig), 600),
    };
  });
