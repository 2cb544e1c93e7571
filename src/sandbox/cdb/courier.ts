// Carries the simulator's messages to one operator, in order within each process, until they are acknowledged.
import { setTimeout as pause } from 'node:timers/promises';
import { LastingFault } from '../../engine/faults.ts';
import type { Message } from '../../rules/messages.ts';

export const COURIER_CONNECTIONS = 16;
const RETRY_PAUSE_MS = 250;

/** A process's own messages go one at a time. Those about its numbers go side by side between them. */
interface Lane {
  lastOwn: Promise<unknown>;
  sinceThen: Promise<unknown>[];
  size: number;
  /** Those that wait only for a connection. */
  ready: (() => Promise<void>)[];
}

export function createCourier(
  deliver: (message: Message) => Promise<unknown>,
  onRefusal: (error: Error) => void,
  messagesAnEnvelope = 1,
) {
  // The next envelope fills while one is on its way.
  let freePlaces = Math.max(COURIER_CONNECTIONS, 2 * messagesAnEnvelope);
  /** Processes take turns, so that one with thousands of numbers holds up no other. */
  const turns: Lane[] = [];
  const lanes = new Map<string | undefined, Lane>();
  let held: { gate: Promise<void>; open(): void } | undefined;
  let isStopped = false;

  async function insist(message: Message): Promise<void> {
    while (!isStopped) {
      await held?.gate;
      try {
        return void (await deliver(message));
      } catch (error) {
        if (error instanceof LastingFault) return onRefusal(error);
        await pause(RETRY_PAUSE_MS);
      }
    }
  }

  function setOut(): void {
    const lane = freePlaces > 0 ? turns.shift() : undefined;
    const travel = lane?.ready.shift();
    if (!lane || !travel) return;
    if (lane.ready.length > 0) turns.push(lane);
    freePlaces--;
    void travel().finally(() => {
      freePlaces++;
      setOut();
    });
  }

  const inTurn = (lane: Lane, message: Message) =>
    new Promise<void>((resolve, reject) => {
      if (lane.ready.push(() => insist(message).then(resolve, reject)) === 1) turns.push(lane);
      setOut();
    });

  return {
    carry(message: Message): void {
      const lane = lanes.get(message.npId) ?? { lastOwn: Promise.resolve(), sinceThen: [], size: 0, ready: [] };
      lanes.set(message.npId, lane);
      lane.size++;
      const isOwn = !('number' in message) || message.type === 'NP Suspend Request';
      const turn = isOwn ? Promise.all([lane.lastOwn, ...lane.sinceThen.splice(0)]) : lane.lastOwn;
      const delivery = turn
        .then(() => inTurn(lane, message))
        .then(() => --lane.size === 0 && lanes.delete(message.npId));
      if (isOwn) lane.lastOwn = delivery;
      else lane.sinceThen.push(delivery);
    },
    /** While held, messages wait, and do not count as work in hand. */
    hold(isHeld: boolean): void {
      if (isHeld === (held !== undefined)) return;
      held?.open();
      let open = () => {};
      const gate = new Promise<void>((resolve) => {
        open = resolve;
      });
      held = isHeld ? { gate, open } : undefined;
    },
    isBusy: () => !held && lanes.size > 0,
    stop() {
      isStopped = true;
    },
  };
}

export type Courier = ReturnType<typeof createCourier>;
