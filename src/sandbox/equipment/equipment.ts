// One operator's stand-in billing, HLR and SMS centre, behind the HTTP contracts of docs/connectors.md.
import express from 'express';
import type { Clock } from '../../engine/clock.ts';
import type { PhoneNumber } from '../../rules/numbers.ts';
import type { Instant } from '../../rules/time.ts';
import type { Lag } from '../lag.ts';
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
  router: express.Router;
}

const billingRouter = (billing: StandInBilling) =>
  express
    .Router()
    .post('/subscribers/look-up', (request, response) => void response.json(billing.lookUpSubscriber(request.body)))
    .post('/balances/look-up', ({ body }, response) => {
      const period = {
        fixedAt: Date.parse(body.fixedAt),
        chargedUntil: Date.parse(body.chargedUntil),
        paidUntil: Date.parse(body.paidUntil),
      };
      const account = (number: PhoneNumber) => ({
        id: number,
        numbers: [number],
        ...billing.balanceOf(number, period),
      });
      response.json({ accounts: body.numbers.map(account) });
    });

const hlrRouter = (hlr: StandInHlr) =>
  express
    .Router()
    .get(
      '/subscribers/:digits',
      ({ params }, response) => void response.json(hlr.read(`+${params.digits}`) ?? { imsi: null }),
    )
    .get('/sims/:imsi', ({ params }, response) => void response.json(hlr.readSim(params.imsi)))
    .put('/subscribers/:digits', ({ params, body }, response) => {
      if (hlr.missingSims.has(body.imsi)) response.status(409).json({ code: 'unknown-imsi' });
      else if (hlr.write(`+${params.digits}`, body)) response.json({});
      else response.status(409).json({ code: 'imsi-in-use' });
    })
    .delete('/subscribers/:digits', ({ params }, response) => {
      hlr.remove(`+${params.digits}`);
      response.json({});
    });

export function createEquipment({ code, mnc }: SandboxOperator, clock: Clock, plan: Plan, lag?: Lag): Equipment {
  const billing = createBilling(plan);
  const hlr = createHlr();
  const texts: Equipment['texts'] = new Map();

  const unlessFaulty =
    (system: 'billing' | 'hlr' | 'sms'): express.RequestHandler =>
    async (_request, response, next) => {
      if (lag) await lag(code, system);
      const fault = equipment.faults[system];
      if (fault) response.status(fault === 'down' ? 503 : 403).json({ code: fault === 'down' ? 'down' : 'refused' });
      else next();
    };

  const takeText: express.RequestHandler = ({ body: { id, to, text } }, response) => {
    if (!texts.has(id)) texts.set(id, { number: to, text, sentAt: clock.now() });
    response.json({});
  };

  const equipment: Equipment = {
    ...{ billing, hlr, texts },
    faults: {},
    subscribe(number, contract) {
      billing.setContract(number, contract);
      if (contract.status === 'noContract') hlr.remove(number);
      else if (!hlr.read(number)) hlr.write(number, { imsi: `250${mnc}${number.slice(2)}`, suspended: false });
    },
    router: express
      .Router()
      .use(express.json({ limit: '1mb' }))
      .use('/billing', unlessFaulty('billing'), billingRouter(billing))
      .use('/hlr', unlessFaulty('hlr'), hlrRouter(hlr))
      .get('/sms/health', unlessFaulty('sms'), (_request, response) => void response.json({}))
      .post('/sms', unlessFaulty('sms'), takeText),
  };
  return equipment;
}
