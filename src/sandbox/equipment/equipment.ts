// One operator's stand-in billing, HLR and SMS centre.
import type { PhoneNumber } from '../../rules/numbers.ts';
import type { Instant } from '../../rules/time.ts';
import type { Plan, SandboxOperator } from '../plan.ts';
import { type Contract, createBilling, type StandInBilling } from './billing.ts';
import type { Faults } from './faults.ts';
import { createHlr, type HlrRecord, type StandInHlr } from './hlr.ts';

export interface Equipment {
  billing: StandInBilling;
  hlr: StandInHlr;
  /** By the id of each text, so that one sent twice counts once. */
  texts: Map<string, { number: PhoneNumber; text: string; sentAt: Instant }>;
  faults: Faults;
  /** In a rehearsal: the number that the operator's real systems serve instead of these. */
  realNumber?: { number: PhoneNumber; readHlr(): Promise<HlrRecord | undefined> };
  /** Puts a number in billing and, under a contract, on a SIM in the HLR. */
  subscribe(number: PhoneNumber, contract: Contract): void;
}

export function createEquipment({ mnc }: SandboxOperator, plan: Plan): Equipment {
  const billing = createBilling(plan);
  const hlr = createHlr();
  return {
    ...{ billing, hlr },
    texts: new Map(),
    faults: {},
    subscribe(number, contract) {
      billing.setContract(number, contract);
      if (contract.status === 'noContract') hlr.remove(number);
      else if (!hlr.read(number)) hlr.write(number, { imsi: `250${mnc}${number.slice(2)}`, suspended: false });
    },
  };
}
