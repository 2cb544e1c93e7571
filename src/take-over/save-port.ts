// Writes a port that began elsewhere.

import { randomUUID } from 'node:crypto';
import type { Work } from '../engine/engine.ts';
import { apply, holdProcess } from '../engine/process/apply.ts';
import { attach } from '../engine/process/attachments.ts';
import { save } from '../engine/process/save.ts';
import { begin } from '../processes/advance.ts';
import { partId } from '../processes/core/opening.ts';
import {
  finishedCutOver,
  type HandedNumber,
  type Handover,
  type Origin,
  type TakenOver,
  takeOver,
  widen,
} from '../processes/port/take-over.ts';
import type { Application } from '../rules/application.ts';
import { appendNumbers } from '../store/queries/process-numbers.ts';
import type { Stored } from '../store/queries/processes.ts';

/** Taking over is one at a time, so that what was checked still holds when it is written. */
export const TAKE_OVER_LOCK = 'take over';

export interface NewPort {
  handover: Handover;
  origin: Origin;
  application?: Application;
}

/** The CRM has heard of the stage from the other system. Told again of a completed port, it would start a second contract. */
async function savePort(work: Work, { handover, origin, application }: NewPort): Promise<string> {
  const id = randomUUID();
  const outcome = begin(takeOver(handover, origin, work.context), work.context);
  const isOldNews = (type: string) => [handover.stage, 'porting'].some((stage) => type.endsWith(`.${stage}`));
  await save(
    work,
    { id, parentId: null },
    { ...outcome, events: outcome.events.filter(({ type }) => !isOldNews(type)) },
  );
  await attach(work, id, { numbers: handover.numbers, application });
  return id;
}

/** Returns their ids. */
export async function savePorts(work: Work, ports: NewPort[]): Promise<string[]> {
  const saved = new Map<string, Handover>();
  for (const port of ports) saved.set(await savePort(work, port), port.handover);
  // A cut-over passes its state on only to a number that has been written.
  work.flush();
  for (const [parentId, handover] of saved) {
    for (const entry of handover.numbers.filter(({ portedAt }) => portedAt !== undefined)) {
      const outcome = begin(finishedCutOver(handover, entry, work.context), work.context);
      await save(work, { id: partId(parentId, entry.number), parentId }, { ...outcome, events: [] });
    }
  }
  return [...saved.keys()];
}

export async function addToAdopted(work: Work, portId: string, numbers: HandedNumber[]): Promise<void> {
  const port = (await holdProcess(work, portId)) as Stored<TakenOver>;
  await appendNumbers(work.sql, portId, numbers);
  await apply(work, { ...port, snapshot: { ...port.snapshot, state: widen(port.snapshot.state, numbers) } });
}
