// All that the simulated CDB knows. It lives in memory and does no I/O: messages leave through `post`.
import type { Law } from '../../rules/law.ts';
import type { Window } from '../../rules/maintenance.ts';
import type { Body, Message, MessageType, OperatorCode, PortRequest } from '../../rules/messages.ts';
import { CDB } from '../../rules/messages.ts';
import type { PhoneNumber } from '../../rules/numbers.ts';
import type { Instant } from '../../rules/time.ts';
import type { Plan } from '../plan.ts';
import type { Agenda } from './agenda.ts';
import type { Registry } from './registry.ts';

export type MessageOf<Type extends MessageType> = Extract<Message, { type: Type }>;

/** The confirmation that a number's cut-over waits for. */
export type NumberStage =
  'notBegun' | 'Deactivate confirm' | 'Recipient Activate confirm' | 'Donor activate confirm' | 'done';

interface MoveBase {
  npId: string;
  donor: OperatorCode;
  recipient: OperatorCode;
  /** The recipient's. */
  mnc: string;
  region: string;
  numbers: Map<PhoneNumber, { stage: NumberStage; portedAt?: Instant }>;
  unfinishedCount: number;
  /** `held`: its time came while it could not begin. */
  stage: 'scheduled' | 'held' | 'cuttingOver' | 'completed' | 'ended';
  endedBy?: 'refusal' | 'cdb';
  /** The other operator has agreed. */
  isAgreed: boolean;
  portAt?: Instant;
  /** When its last number left the donor's HLR. */
  portedAt?: Instant;
}

export interface Port extends MoveBase, PortRequest {
  kind: 'port';
  portAt: Instant;
  fromRegion: string;
  verdictDueAt: Instant;
  /** The donor gave notice of a debt in time. */
  hasDebt?: boolean;
}

export interface Reversal extends MoveBase {
  kind: 'reversal';
  initiator: OperatorCode;
}

export type Move = Port | Reversal;

export interface Claim {
  kind: 'claim';
  npId: string;
  donor: OperatorCode;
  recipient: OperatorCode;
  region: string;
  noticeAt: Instant;
  stage: 'notified' | 'suspending' | 'suspended' | 'resuming' | 'ended';
}

export interface Cdb {
  now(): Instant;
  law: Law;
  plan: Plan;
  /** Numbers an hour; no limit if left out. */
  hourlyCapacity?: number;
  registry: Registry;
  agenda: Agenda;
  processes: Map<string, Move | Claim>;
  /** The moves that are not over. */
  openMoves: Set<Move>;
  numbersInMotion: Set<PhoneNumber>;
  windows: Map<string, Window & { operator: OperatorCode }>;
  /** By NPId. */
  outages: Map<string, OperatorCode>;
  newNpId(): string;
  newMessageId(): string;
  post(message: Message): void;
}

/** Codes of the simulator's own, for what Appendix 4 does not cover. */
export const OUT_OF_TURN = 9001;
export const NOT_IN_TIME = 9002;
export const TIME_IS_TAKEN = 9003;
export const NOT_ITS_MNC = 9004;

export function send(cdb: Cdb, to: OperatorCode, npId: string | undefined, body: Body, inReplyTo?: string): void {
  const header = { messageId: cdb.newMessageId(), from: CDB, to, sentAt: cdb.now(), npId, inReplyTo };
  cdb.post(Object.assign({}, body, header));
}

export const answer = (cdb: Cdb, request: Message, body: Body, npId = request.npId): void =>
  send(cdb, request.from, npId, body, request.messageId);

export const reject = (cdb: Cdb, request: Message, code: number, text: string): void =>
  answer(cdb, request, { type: 'NP CDB Reject', reasons: [{ code, text }] });

export const rejectOutOfTurn = (cdb: Cdb, request: Message): void =>
  reject(cdb, request, OUT_OF_TURN, 'The message is out of turn');

export function passOn(cdb: Cdb, message: Message, to: OperatorCode, npId = message.npId): void {
  send(cdb, to, npId, message);
}

export const otherParty = ({ donor, recipient }: Move | Claim, party: OperatorCode): OperatorCode =>
  party === donor ? recipient : donor;

export function tellBoth(cdb: Cdb, process: Move | Claim, body: Body): void {
  for (const party of [process.donor, process.recipient]) send(cdb, party, process.npId, body);
}
