// Whole ports of one number: from the CRM's request to `completed` at both operators.
import { bringToEve, cutOver, numbersFrom } from '../rig/ports.js';
import { secondsOf } from './measure.js';

export async function carryPorts(rig, count, apply) {
  const lists = numbersFrom(1, count).map((number) => [number]);
  const beforeSeconds = await secondsOf(() => bringToEve(rig, lists, apply));
  const cutOverSeconds = await secondsOf(() => cutOver(rig, lists));
  return { portsASecond: count / (beforeSeconds + cutOverSeconds), cutOverSeconds };
}
