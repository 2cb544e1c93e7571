import { ROWS, type Row } from '../../rules/deadlines.ts';
import { type Instant, MINUTE_MS } from '../../rules/time.ts';
import type { Effect } from './effects.ts';
import type { Context, TimedAlarm } from './process.ts';

export interface Deadline {
  row: Row;
  isOurs: boolean;
  dueAt: Instant;
  warnAt: Instant;
  metAt?: Instant;
  /** The process ended or took another way before the duty was done. */
  droppedAt?: Instant;
  /** The miss has been announced. */
  isMissed?: boolean;
}

export const DEADLINE_STATES = ['pending', 'met', 'missed', 'dropped'] as const;

export function deadlineState(deadline: Deadline, now: Instant): (typeof DEADLINE_STATES)[number] {
  if ((deadline.metAt ?? deadline.droppedAt ?? now) > deadline.dueAt) return 'missed';
  if (deadline.metAt !== undefined) return 'met';
  return deadline.droppedAt === undefined ? 'pending' : 'dropped';
}

const isUndone = (deadline: Deadline): boolean => deadline.metAt === undefined && deadline.droppedAt === undefined;

export function nextOwnDeadline(deadlines: Deadline[]): Instant | undefined {
  const moments = deadlines.filter((deadline) => deadline.isOurs && isUndone(deadline)).map(({ dueAt }) => dueAt);
  return moments.length > 0 ? Math.min(...moments) : undefined;
}

type DeadlineEffect = Extract<Effect, { type: 'expect' | 'meet' | 'unmeet' | 'drop' }>;

export function updateDeadlines(deadlines: Deadline[], effect: DeadlineEffect, { now, policy }: Context): Deadline[] {
  const change = (isMeant: (row: Row) => boolean, changes: Partial<Deadline>) =>
    deadlines.map((deadline) => (isUndone(deadline) && isMeant(deadline.row) ? { ...deadline, ...changes } : deadline));

  switch (effect.type) {
    case 'expect': {
      const { row, dueAt, isOurs } = effect;
      const warnAt = Math.max(dueAt - policy.deadlineWarningMinutes * MINUTE_MS, Math.ceil((now + dueAt) / 2));
      const others = deadlines.filter((deadline) => !(isUndone(deadline) && deadline.row === row));
      return [...others, { row, isOurs, dueAt, warnAt }];
    }
    case 'meet':
      return change((row) => row === effect.row, { metAt: now });
    case 'unmeet':
      return deadlines.map((deadline) => (deadline.row === effect.row ? { ...deadline, metAt: undefined } : deadline));
    case 'drop':
      return change((row) => effect.rows?.includes(row) ?? !effect.except?.includes(row), { droppedAt: now });
  }
}

function alarmsOf({ row, isOurs, dueAt, warnAt }: Deadline): TimedAlarm[] {
  const { action, severity } = ROWS[row];
  const duty = `Appendix 3, row ${row}: ${action}`;
  const detail = { row, dueAt: new Date(dueAt).toISOString() };
  const late = { key: `late:${row}`, from: dueAt + 1, detail };
  if (!isOurs) {
    return [
      { kind: 'otherSideLate', severity: severity ?? 'major', message: `The other side is late. ${duty}`, ...late },
    ];
  }
  const near = { key: `near:${row}`, from: warnAt, until: late.from, detail };
  return [
    { kind: 'deadlineNear', severity: 'major', message: `A deadline is near. ${duty}`, ...near },
    { kind: 'deadlineMissed', severity: severity ?? 'critical', message: `We missed a deadline. ${duty}`, ...late },
  ];
}

export const deadlineAlarms = (deadlines: Deadline[]): TimedAlarm[] => deadlines.filter(isUndone).flatMap(alarmsOf);
