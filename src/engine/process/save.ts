// Turns what a process decided into rows: its state, timeline, events, jobs and alarms, all in the caller's transaction.

import { randomUUID } from 'node:crypto';
import type { Outcome } from '../../processes/advance.ts';
import type { Task } from '../../processes/core/tasks.ts';
import type { Identifying } from '../../processes/events.ts';
import { type ProcessState, typeOf } from '../../processes/kinds.ts';
import { clearAlarms } from '../../store/queries/alarms.ts';
import type { Changes } from '../../store/queries/changes.ts';
import { addAbortsOfParts } from '../../store/queries/jobs/relay.ts';
import type { Stored } from '../../store/queries/processes.ts';
import { raiseIn } from '../alarms.ts';
import type { Work } from '../engine.ts';
import { withdrawHostTasks } from '../host/tasks.ts';
import { isShared, laneOf, queueOf } from '../jobs/kinds.ts';
import { addNote } from './attachments.ts';

type Identity = Pick<Stored, 'id' | 'parentId'>;

async function saveAlarms(work: Work, { id, parentId }: Identity, outcome: Outcome) {
  const { sql, context } = work;
  const number = 'number' in outcome.snapshot.state ? outcome.snapshot.state.number : undefined;
  const ownKey = (key: string) => `${id}:${key}`;
  const raised = outcome.raised.map((alarm) => ({ ...alarm, key: ownKey(alarm.key) }));
  const alarms = [...raised, ...outcome.incidents].map((alarm) => ({
    ...alarm,
    detail: { number, ...alarm.detail },
    processId: parentId ?? id,
  }));
  await clearAlarms(sql, outcome.clearedKeys.map(ownKey), context.now);
  await raiseIn(work, alarms);
}

/** The numbers of one port that finish together need one look at whether they were its last. */
function joinsTally({ tallies }: Changes, subjectId: string, task: Task): boolean {
  if (task.kind !== 'tally') return false;
  const first = tallies.get(subjectId);
  if (!first) tallies.set(subjectId, task);
  else if ((task.portedAt ?? 0) > (first.portedAt ?? 0)) first.portedAt = task.portedAt;
  return first !== undefined;
}

function addRows(work: Work, { id, parentId }: Identity, isNew: boolean, outcome: Outcome): void {
  const { changes, engine } = work;
  const { snapshot, isOpen, awaitsNpId, wakeAt } = outcome;
  const { state } = snapshot;
  const subjectId = parentId ?? id;
  const { externalId, number: ownNumber }: Identifying = state;
  const number = parentId ? ownNumber : undefined;
  const row = {
    id,
    parentId,
    number,
    isOpen,
    awaitsNpId,
    snapshot,
    isNew: changes.processes.get(id)?.isNew ?? isNew,
    kind: state.kind,
    status: state.status,
    // A part is reached through its whole.
    npId: number ? undefined : state.npId,
    externalId,
    wakeAt: wakeAt && new Date(wakeAt),
  };
  changes.processes.set(id, row);
  for (const withdrawal of outcome.withdrawals) changes.withdrawals.push({ ...withdrawal, processId: id });
  for (const note of outcome.notes) addNote(work, subjectId, note, number);
  for (const event of outcome.events) {
    changes.events.push({ subjectId, ...event });
    work.afterCommit(() => engine.logger.info(event.type, { processId: subjectId, npId: state.npId, number }));
  }
  for (const { task, dueAt } of outcome.jobs) {
    if (joinsTally(changes, subjectId, task)) continue;
    changes.jobs.push({
      task,
      ...(isShared(task) ? { isShared: true } : { subjectId, number, processId: id }),
      dueAt: new Date(dueAt),
      queue: queueOf(task),
      rank: typeOf(state).rankOf?.(state, task),
      lane: laneOf(task, id),
      messageId: task.kind === 'send' ? randomUUID() : undefined,
    });
  }
}

/** `before` is the locked process; a new one has only its identity. */
export async function save<State extends ProcessState>(
  work: Work,
  before: Stored | Identity,
  outcome: Outcome<State>,
): Promise<Stored<State>> {
  const { id, parentId } = before;
  const now = new Date(work.context.now);
  // A withdrawal reaches only jobs that have been written.
  if (outcome.withdrawals.length > 0 && work.changes.processes.has(id)) work.flush();
  withdrawHostTasks(work, outcome.withdrawals);
  addRows(work, before, !('snapshot' in before), outcome);
  if (outcome.abortsCutOvers) addAbortsOfParts(work.sql, id, now);
  await saveAlarms(work, before, outcome);

  const saved = {
    id,
    parentId,
    snapshot: outcome.snapshot,
    createdAt: 'snapshot' in before ? before.createdAt : now,
    updatedAt: now,
  };
  work.held.set(id, saved);
  return saved;
}
