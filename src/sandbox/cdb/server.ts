// Puts the simulator on the wire: a SOAP endpoint for the operators, and a courier to each of them.
import { createServer } from 'node:http';
import type { Codec } from '../../connectors/cdb/codec/codec.ts';
import { createCdbEndpoint } from '../../connectors/cdb/incoming/server.ts';
import { type CdbClient, createCdbClient } from '../../connectors/cdb/outgoing/client.ts';
import { listen } from '../../connectors/transport/listen.ts';
import type { Clock } from '../../engine/clock.ts';
import { LastingFault, PassingFault } from '../../engine/faults.ts';
import type { Law } from '../../rules/law.ts';
import type { Message, OperatorCode } from '../../rules/messages.ts';
import type { Fault } from '../equipment/faults.ts';
import type { Lag } from '../lag.ts';
import type { Plan } from '../plan.ts';
import { type Courier, createCourier } from './courier.ts';
import type { Change } from './registry.ts';
import { createSimulator } from './simulator.ts';
import { createWireLog } from './wire-log.ts';

export interface CdbServerOptions {
  clock: Clock;
  codec: Codec;
  plan: Plan;
  law: Law;
  lag?: Lag;
  onChange(change: Change): void;
  onError(error: unknown): void;
}

const DELIVERY_TIMEOUT_MS = 30_000;

export async function startCdbServer({ clock, codec, plan, law, lag, onChange, onError }: CdbServerOptions) {
  const links = new Map<OperatorCode, { client: CdbClient; courier: Courier; fault?: Fault }>();
  const log = createWireLog();
  let activity = 0;

  function post(message: Message): void {
    activity++;
    links.get(message.to)?.courier.carry(message);
  }
  const simulator = createSimulator({ now: clock.now, law, plan, post, onChange });

  async function receive(message: Message, xml: Buffer) {
    if (lag) await lag(message.from, 'toCdb');
    const link = links.get(message.from);
    if (!link) throw new LastingFault('The sender is not connected to this CDB');
    if (link.fault === 'down') throw new PassingFault('Down');
    if (link.fault === 'refuse') throw new LastingFault('The sandbox was told to refuse this operator');
    activity++;
    // Couriers set out later than this, so a message is logged before its answers.
    const { acknowledgement, npId } = simulator.receive(message);
    log.add(message, xml, clock.now(), npId);
    return acknowledgement;
  }

  const endpoint = await createCdbEndpoint({ codec, receive, onError });
  const { url, close } = await listen(createServer(endpoint), { host: '127.0.0.1', port: 0 });

  return {
    ...{ url, simulator, log },
    /** Where an operator takes its messages. */
    async connect(operator: OperatorCode, urls: string[]): Promise<void> {
      const client = await createCdbClient({ urls, codec, timeoutMs: DELIVERY_TIMEOUT_MS });
      async function deliver(message: Message) {
        if (lag) await lag(operator, 'fromCdb');
        return client.send(message, (xml) => log.add(message, xml, clock.now()));
      }
      links.set(operator, { client, courier: createCourier(deliver, onError, codec.batch?.maxMessages) });
    },
    setFault(operator: OperatorCode, fault: Fault | undefined): void {
      const link = links.get(operator);
      if (link) link.fault = fault;
      link?.courier.hold(fault === 'down');
    },
    isBusy: () => [...links.values()].some(({ courier }) => courier.isBusy()),
    /** Rises with every message in either direction. */
    activity: () => activity,
    async close() {
      for (const { client, courier } of links.values()) {
        courier.stop();
        client.close();
      }
      await close(0);
    },
  };
}

export type CdbServer = Awaited<ReturnType<typeof startCdbServer>>;
