import type { MessageType, OperatorCode } from '../../rules/messages.ts';
import type { Happening } from './effects.ts';
import type { Answer, Input, Timer } from './inputs.ts';
import type { Opening } from './opening.ts';
import type { Context, Decision, Maybe, TimedAlarm } from './process.ts';
import type { Rank, Task } from './tasks.ts';

/**
 * All that the engine knows of a kind of process. Timers and alarms are read off the state, so they move and clear with
 * it and need no bookkeeping.
 */
export interface ProcessType<State> {
  statuses: readonly string[];
  /** What it announces besides its changes of state. */
  happenings: Happening[];
  /** How its events' types begin, if not with its kind. */
  eventPrefix?: string;
  /** Left out where only we start it. */
  opening?: Opening<State>;
  /** The operator in whose envelopes its messages bring copies. Without one, copies are not kept. */
  peerOf?(state: State, context: Context): OperatorCode;
  /** It may yet be given further numbers, so a message about one that it lacks is kept for then. */
  mayGainNumbers?(state: State): boolean;
  decide(state: State, input: Input, context: Context): Decision<State>;
  isOpen(state: State): boolean;
  /** It was ended by a message of ours, which the CDB can still refuse. */
  endsOnOurWord?(state: State): boolean;
  /**
   * Our messages that the CDB may still answer, the likeliest first. An answer that does not say which one it is for
   * goes to the first of them that has been sent.
   */
  awaits?(state: State, context: Context, answer?: Answer): Maybe<MessageType>[];
  /** Left out where all its work is of the first rank. */
  rankOf?(state: State, task: Task): Rank;
  timers?(state: State, context: Context): Maybe<Timer>[];
  alarms?(state: State, context: Context): Maybe<TimedAlarm>[];
}
