// Everything that an agent talks to: the CDB, and each operator's equipment.
import { createServer } from 'node:http';
import type { Codec } from '../connectors/cdb/codec/codec.ts';
import { listen } from '../connectors/transport/listen.ts';
import type { Clock } from '../engine/clock.ts';
import { type Law, lawSchema } from '../rules/law.ts';
import type { Change } from './cdb/registry.ts';
import { startCdbServer } from './cdb/server.ts';
import { createEquipment } from './equipment/equipment.ts';
import { serveEquipment } from './equipment/routes.ts';
import { createPublisher } from './exports/publisher.ts';
import { startExportServer } from './exports/sftp-server.ts';
import type { Lag } from './lag.ts';
import { type Plan, SANDBOX_PLAN, type SandboxOperator } from './plan.ts';

/** By default, the sandbox's own plan and the Order as issued. */
export interface Ground {
  plan?: Plan;
  law?: Law;
}

export async function startWorld(
  clock: Clock,
  codec: Codec,
  onError: (error: unknown) => void,
  { plan = SANDBOX_PLAN, law = lawSchema.parse({}), lag }: Ground & { lag?: Lag } = {},
) {
  const equipment = new Map(plan.operators.map((operator) => [operator.code, createEquipment(operator, plan)]));

  /** What the two operators' CRMs would do on hearing of it. */
  function moveContract({ kind, number, donor, recipient }: Change): void {
    const leaving = equipment.get(donor)?.billing;
    const subscriber = leaving?.contractOf(number)?.subscriber;
    if (!subscriber) return;
    leaving.setContract(number, { subscriber, status: 'noContract' });
    if (kind !== 'return') equipment.get(recipient)?.billing.setContract(number, { subscriber, status: 'active' });
  }

  const cdb = await startCdbServer({ clock, codec, plan, law, lag, onChange: moveContract, onError });
  const exports = await startExportServer(createPublisher(clock, cdb.simulator.state.registry, plan));
  const systems = await listen(createServer(serveEquipment(equipment, clock, lag)), { host: '127.0.0.1', port: 0 });

  return {
    cdb,
    equipment,
    /** The settings of an agent that lives in this world, as they would stand in its file. */
    settingsOf: ({ code, mnc }: SandboxOperator) => ({
      operator: { code, mnc },
      cdb: { urls: [cdb.url], listen: { port: 0 } },
      billing: { url: `${systems.url}/${code}/billing` },
      hlr: { url: `${systems.url}/${code}/hlr` },
      sms: { url: `${systems.url}/${code}/sms` },
      routing: { sftp: exports.settings },
    }),
    close: async () => void (await Promise.all([cdb.close(), exports.close(), systems.close(0)])),
  };
}

export type World = Awaited<ReturnType<typeof startWorld>>;
