// A job whose work a host does. It announces a task and waits, with no worker, until that is answered or withdrawn.
import { randomUUID } from 'node:crypto';
import type { Withdrawal } from '../../processes/core/effects.ts';
import { addHostTask, type HostTask, type HostTerms, withdrawTasksOf } from '../../store/queries/host-tasks.ts';
import type { Job } from '../../store/queries/jobs/job.ts';
import { setAside } from '../../store/queries/jobs/tries.ts';
import type { Work } from '../engine.ts';
import { subjectOf } from '../jobs/kinds.ts';
import { addNote } from '../process/attachments.ts';

/** Tells the CRM and the timeline of the task's new state. */
export function announce(work: Work, { id: taskId, processId, state, terms, isOutOfTurn, answeredBy }: HostTask): void {
  const type = `host-task.${state}`;
  const { action, number } = terms;
  work.changes.events.push({ type, subjectId: processId, data: { ...terms, taskId, state } });
  const detail = { taskId, action, isOutOfTurn: isOutOfTurn || undefined, by: answeredBy ?? undefined };
  addNote(work, processId, { kind: 'job', name: type, detail }, number);
  work.afterCommit(() => work.engine.logger.info(type, { processId, number, taskId }));
}

/** The caller holds the job's process. Only the try that has the job makes a task, and no other try follows it. */
export async function askHost(work: Work, job: Job, terms: HostTerms): Promise<void> {
  const { sql, context } = work;
  if (!(await setAside(sql, job, context.now))) return;
  const asked = { id: randomUUID(), jobId: job.id, processId: subjectOf(job), terms };
  for (const task of await addHostTask(sql, asked, context.now)) announce(work, task);
}

async function withdrawOrphanedTasks(work: Work): Promise<void> {
  const subjectIds = [...work.held.values()].map(({ id, parentId }) => parentId ?? id);
  for (const task of await withdrawTasksOf(work.sql, subjectIds, work.context.now)) announce(work, task);
}

/** A task goes with its job. One statement before the commit serves all the processes of a transaction. */
export function withdrawHostTasks(work: Work, withdrawals: Withdrawal[]): void {
  if (withdrawals.some(({ kinds, onlyWaiting }) => !onlyWaiting && (kinds?.includes('updateHlr') ?? true)))
    work.lastSteps.add(withdrawOrphanedTasks);
}
