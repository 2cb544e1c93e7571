// One number's move between two networks (clause 16; Appendix 3, section 3). The CDB's messages never wait here:
// each asks for whatever it implies and has not been done.

import type { Row } from '../rules/deadlines.ts';
import type { OperatorCode } from '../rules/messages.ts';
import type { PhoneNumber } from '../rules/numbers.ts';
import { type Instant, MINUTE_MS } from '../rules/time.ts';
import { dropAllBut, type Effect, meet, owe, run, send, withdrawAll } from './core/effects.ts';
import type { Input } from './core/inputs.ts';
import { opening } from './core/opening.ts';
import { after, also, type Context, type Decision, type Step, stay, step, WAIT } from './core/process.ts';
import type { ProcessType } from './core/process-type.ts';
import { RANKS } from './core/tasks.ts';
import { isUnderWay } from './port/port.ts';
import { yieldsToOrder } from './port/reopening.ts';
import { isPort, type PortIn, type PortOut } from './port/state.ts';
import type { Reversal } from './reversal.ts';

export const NUMBER_STATES = ['pending', 'porting', 'ported', 'stopped'] as const;
export type NumberState = (typeof NUMBER_STATES)[number];

type Progress = 'untouched' | 'asked' | 'done';

export interface CutOver {
  kind: 'cut-over';
  status: Exclude<NumberState, 'pending'>;
  npId: string;
  number: PhoneNumber;
  region: string;
  role: 'donor' | 'recipient';
  /** Where the number goes. */
  operator: OperatorCode;
  mnc: string;
  isRangeHolder?: boolean;
  isReversal: boolean;
  /** It is one of so many that they would keep other subscribers waiting. */
  isBulk?: boolean;
  hlr: Progress;
  srf: Progress;
  /** Clause 17. */
  portedAt?: Instant;
  /** The CDB has sent Complete. */
  isComplete?: boolean;
  /** It has stopped, and the number is not yet back in our HLR. */
  isRestoring?: boolean;
}

const CONFIRMATIONS = {
  Deactivate: { type: 'Deactivate confirm', row: '3.4', minutes: 'deactivate' },
  'Recipient Activate': { type: 'Recipient Activate confirm', row: '3.8', minutes: 'recipientActivate' },
  'Donor Activate': { type: 'Donor activate confirm', row: '3.12', minutes: 'donorActivate' },
} as const;
type Order = keyof typeof CONFIRMATIONS;

const confirm = (cutOver: CutOver, order: Order): Effect =>
  send(cutOver, { type: CONFIRMATIONS[order].type, number: cutOver.number }, { meets: CONFIRMATIONS[order].row });

function askHlr(cutOver: CutOver): Step<CutOver> {
  if (cutOver.hlr !== 'untouched') return stay(cutOver);
  const goal = cutOver.role === 'donor' ? 'removed' : 'active';
  return step(cutOver, { hlr: 'asked' }, run({ kind: 'updateHlr', number: cutOver.number, goal }));
}

/** Both jobs share the number's lane, so the SRF follows the HLR. */
function askHlrAndSrf(cutOver: CutOver, { now }: Context): Step<CutOver> {
  const asked = askHlr(cutOver);
  if (cutOver.srf !== 'untouched') return asked;
  const { number, operator, mnc, region, isRangeHolder, isReversal, portedAt = now } = cutOver;
  const goal = {
    type: 'routed',
    operator,
    mnc,
    region,
    isRangeHolder,
    at: portedAt,
    countsAsPort: !isReversal,
  } as const;
  return step(asked.state, { srf: 'asked', portedAt }, ...asked.effects, run({ kind: 'updateSrf', number, goal }));
}

function obey(cutOver: CutOver, order: Order, receivedAt: Instant, context: Context): Step<CutOver> {
  const progress = order === 'Deactivate' ? cutOver.hlr : cutOver.srf;
  // A repeated order means that the CDB has lost our confirmation.
  if (progress !== 'untouched') return stay(cutOver, progress === 'done' && confirm(cutOver, order));
  const { row, minutes } = CONFIRMATIONS[order];
  const deadline = owe(row, receivedAt + context.policy.law.cutOverMinutes[minutes] * MINUTE_MS);
  return also(order === 'Deactivate' ? askHlr(cutOver) : askHlrAndSrf(cutOver, context), deadline);
}

const ROWS_OF_CUT_OVER: Row[] = Object.values(CONFIRMATIONS).map(({ row }) => row);

/** The CRM hears of a number only when the CDB and our own network both have it right. */
function finishIfDone(cutOver: CutOver): Step<CutOver> {
  if (!cutOver.isComplete || cutOver.hlr !== 'done' || cutOver.srf !== 'done') return stay(cutOver);
  const tally = run({ kind: 'tally', portedAt: cutOver.portedAt });
  return step(cutOver, { status: 'ported' }, ...ROWS_OF_CUT_OVER.map(meet), tally);
}

function complete(cutOver: CutOver, portedAt: Instant | undefined, context: Context): Step<CutOver> {
  const known: CutOver = { ...cutOver, status: 'porting', isComplete: true, portedAt: cutOver.portedAt ?? portedAt };
  const asked = askHlrAndSrf(known, context);
  return after(asked.effects, finishIfDone(asked.state));
}

/** The CDB may have recorded the port before it ended the process. Then the donor has let the number go for good. */
const mayBePorted = ({ npId }: CutOver): Effect => ({
  type: 'alarm',
  alarm: {
    key: `undone:${npId}`,
    kind: 'cutOverStuck',
    severity: 'critical',
    message:
      'The CDB has ended the process after we confirmed a number, and we take it out of our HLR. ' +
      'Ask the CDB who has it: if we do, it has no service until the CDB sends Complete.',
    detail: { cause: 'undone' },
  },
});

/** Clause 20. The undoing jobs queue behind whatever is still running in the number's lane. */
function undo(cutOver: CutOver): Step<CutOver> {
  const { number, role, hlr, srf } = cutOver;
  return step(
    cutOver,
    { status: 'stopped', hlr: 'untouched', srf: 'untouched', isRestoring: role === 'donor' && hlr !== 'untouched' },
    withdrawAll(),
    dropAllBut(),
    srf !== 'untouched' && run({ kind: 'updateSrf', number, goal: { type: 'restored' } }),
    hlr !== 'untouched' && run({ kind: 'updateHlr', number, goal: role === 'donor' ? 'restored' : 'cleared' }),
    role === 'recipient' && srf === 'done' && mayBePorted(cutOver),
  );
}

function decidePorting(cutOver: CutOver, input: Input, context: Context): Decision<CutOver> {
  const isDonor = cutOver.role === 'donor';
  switch (input.type) {
    case 'Deactivate':
      return isDonor ? obey(cutOver, input.type, input.receivedAt, context) : undefined;
    case 'Recipient Activate': {
      const told = { ...cutOver, portedAt: input.portedAt, isRangeHolder: input.isRangeHolder };
      return isDonor ? undefined : obey(told, input.type, input.receivedAt, context);
    }
    case 'Donor Activate':
      return isDonor
        ? obey({ ...cutOver, portedAt: input.portedAt }, input.type, input.receivedAt, context)
        : undefined;
    case 'Complete':
      return complete(cutOver, input.portedAt, context);
    case 'hlrUpdated':
      if (input.goal !== 'removed' && input.goal !== 'active') return undefined;
      return also(
        finishIfDone({ ...cutOver, hlr: 'done' }),
        // A later order shows that the CDB has this confirmation already.
        isDonor && cutOver.srf === 'untouched' && confirm(cutOver, 'Deactivate'),
      );
    case 'srfUpdated':
      if (input.goal !== 'routed') return undefined;
      return also(
        finishIfDone({ ...cutOver, srf: 'done' }),
        !cutOver.isComplete && confirm(cutOver, isDonor ? 'Donor Activate' : 'Recipient Activate'),
      );
    case 'abort':
      // A number that the CDB has recorded as ported stays ported.
      return cutOver.isComplete ? undefined : undo(cutOver);
    default:
      return undefined;
  }
}

type Whole = PortIn | PortOut | Reversal;

const BULK_FROM_NUMBERS = 100;

function termsOf(whole: Whole, { operator }: Context) {
  const role = whole.recipient === operator ? 'recipient' : 'donor';
  const terms = { role, region: whole.region, operator: whole.recipient } as const;
  if (whole.kind !== 'reversal') return { ...terms, mnc: whole.mnc, isReversal: false };
  const mnc = role === 'recipient' ? whole.ownMnc : whole.peerMnc;
  // Without the other operator's acceptance we would not know where to route the number.
  return mnc === undefined ? WAIT : { ...terms, mnc, isReversal: true };
}

const isWhole = (state: { kind: string } | undefined): state is Whole => isPort(state) || state?.kind === 'reversal';

export const cutOver: ProcessType<CutOver> = {
  statuses: NUMBER_STATES.filter((status) => status !== 'pending'),
  happenings: ['deadline-missed'],
  // The CRM knows a cut-over as one number of a port.
  eventPrefix: 'number',
  opening: opening({
    by: ['Deactivate', 'Recipient Activate', 'Donor Activate', 'Complete'],
    foundBy: 'part',
    open({ type, npId, number, sentAt }, { related, numbers }, context) {
      const whole = related?.state;
      if (numbers.length === 0 || !isWhole(whole)) return undefined;
      if (!isUnderWay(whole) && !yieldsToOrder(whole, sentAt)) return undefined;
      const terms = termsOf(whole, context);
      if (terms === WAIT) return WAIT;
      if (type !== 'Complete' && (type === 'Recipient Activate') !== (terms.role === 'recipient')) return undefined;
      return {
        ...stay<CutOver>({
          ...terms,
          kind: 'cut-over',
          status: 'porting',
          npId,
          number,
          hlr: 'untouched',
          srf: 'untouched',
          isBulk: whole.numberCount >= BULK_FROM_NUMBERS || undefined,
        }),
        tellWhole: whole.status === 'porting' ? undefined : { type: 'cutOverProgress', isFinished: false, order: type },
      };
    },
  }),
  isOpen: ({ status }) => status === 'porting',
  // Whoever is without service gets it back before another loses it.
  rankOf({ isBulk }, task) {
    const takesService = task.kind === 'updateHlr' && task.goal === 'removed';
    if (isBulk) return takesService ? RANKS.takingServiceInBulk : RANKS.bulk;
    return takesService ? RANKS.takingService : RANKS.first;
  },
  alarms: ({ status, isRestoring }) => [
    status === 'stopped' &&
      isRestoring && {
        key: 'restoring',
        kind: 'cutOverStuck',
        severity: 'critical',
        message: 'The CDB has ended the cut-over, and the number is not yet back in our HLR. It may have no service.',
        detail: { cause: 'restoring' },
      },
  ],

  decide(state, input, context) {
    if (state.status === 'porting') return decidePorting(state, input, context);
    if (input.type === 'hlrUpdated' && input.goal === 'restored') return step(state, { isRestoring: false });
    // The end of the process overtook this number's Complete: what was undone is done again.
    if (state.status === 'stopped' && input.type === 'Complete') return complete(state, input.portedAt, context);
    return undefined;
  },
};
