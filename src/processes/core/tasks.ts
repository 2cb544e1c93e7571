// The work that a process can ask of the outside world, and what it is told afterwards. A task is stored in the
// clear, so it names personal data and never holds it.

import type { DocumentKind } from '../../rules/application.ts';
import type { Row } from '../../rules/deadlines.ts';
import type { AccountBalance, BalancePeriod } from '../../rules/debt.ts';
import type { BillingRecord, DonorFacts } from '../../rules/donor-checks.ts';
import type { Body, MessageType, OperatorCode } from '../../rules/messages.ts';
import type { PhoneNumber } from '../../rules/numbers.ts';
import type { SmsNotice } from '../../rules/sms.ts';
import type { Instant } from '../../rules/time.ts';

/** A message without the parts that are stored beside the process: its numbers, application and documents. */
export type Light<Full> = Full extends unknown ? Omit<Full, 'numbers' | 'application' | 'documents'> : never;

export type HlrGoal =
  /** On the process's IMSI. */
  | 'active'
  /** On no IMSI. The one that it had is remembered. */
  | 'removed'
  /** Undoes `removed`. */
  | 'restored'
  /** Undoes `active`. */
  | 'cleared'
  | 'suspended'
  | 'resumed';

export type SrfGoal =
  | {
      type: 'routed';
      operator: OperatorCode;
      mnc: string;
      region: string;
      /** Where the CDB did not say, the numbering plan does. */
      isRangeHolder?: boolean;
      at: Instant;
      /** A reversal does not start the 60 days. */
      countsAsPort: boolean;
    }
  | { type: 'returned'; at: Instant }
  /** It stays with us, and is no port. */
  | { type: 'mncChanged'; mnc: string; at: Instant }
  /** Undoes `routed`. */
  | { type: 'restored' };

export interface Enclosure {
  /** Who the documents are encrypted for. */
  for: OperatorCode;
  kinds: DocumentKind[];
}

export type News =
  /** Whoever had the number no longer has it with the same operator. */
  { type: 'holdEnded' } | { type: 'returnRepeated'; numbers: PhoneNumber[] };

export interface SimProblem {
  number: PhoneNumber;
  cause: 'simUnknown' | 'simHasNumber' | 'numberOnOtherSim' | 'noHlr';
}

export interface HolderChange {
  number: PhoneNumber;
  /** Another holder, or the contract's new status. */
  change: 'holder' | BillingRecord['status'];
}

export type Task =
  | { kind: 'send'; body: Light<Body>; npId?: string; meets?: Row; enclosure?: Enclosure }
  | { kind: 'openDocuments' }
  | { kind: 'lookUpSubscriber'; region: string }
  /** Compares billing with what it said at the verdict. */
  | { kind: 'recheckSubscriber'; region: string }
  /** With `servedBy`, it also tells whether that operator still has the number. */
  | { kind: 'lookUpBalance'; period: BalancePeriod; servedBy?: OperatorCode }
  /** Without `numbers`, all that have an IMSI. */
  | { kind: 'checkSims'; region: string; numbers?: PhoneNumber[] }
  /** Looks for other processes that have taken its numbers or SIMs. */
  | { kind: 'findConflicts' }
  | { kind: 'updateHlr'; number: PhoneNumber; goal: HlrGoal }
  | { kind: 'updateSrf'; number: PhoneNumber; goal: SrfGoal }
  /** With `before`, the hour of some cut-overs, it is shared by all of them and reports to none. */
  | { kind: 'probeHlr'; before?: Instant }
  /** For the processes of another kind that share a number with this one. */
  | { kind: 'tell'; to: string; news: News }
  | { kind: 'sendSms'; notice: SmsNotice; region?: string }
  /** Tells a port when its last number has been ported, so that no cut-over has to lock the port for that. */
  | { kind: 'tally'; portedAt?: Instant };

/** When more jobs are due than there are workers, those of a lower rank go first. Each is stored as its number. */
export const RANKS = { first: 0, takingService: 1, bulk: 2, takingServiceInBulk: 3 } as const;
export type Rank = (typeof RANKS)[keyof typeof RANKS];

export type Result =
  | { type: 'sent'; message: MessageType; messageId: string; meets?: Row }
  | { type: 'documentsOpened' }
  | { type: 'subscriberFound'; facts: DonorFacts }
  | { type: 'balanceFound'; period: BalancePeriod; accounts: AccountBalance[] }
  | { type: 'subscriberRechecked'; changes: HolderChange[] }
  | { type: 'simsChecked'; numbers?: PhoneNumber[]; problems: SimProblem[] }
  | { type: 'conflictsFound'; conflicts: { number: PhoneNumber; processId: string }[] }
  | News
  | { type: 'hlrUpdated'; goal: HlrGoal }
  | { type: 'srfUpdated'; number: PhoneNumber; goal: SrfGoal['type'] }
  | { type: 'hlrProbed'; isUp: boolean; isCutOverNear?: boolean }
  | { type: 'smsHandled'; notice: SmsNotice['kind']; wasSent: boolean }
  | { type: 'cutOverProgress'; isFinished: boolean; portedAt?: Instant; order?: MessageType };
