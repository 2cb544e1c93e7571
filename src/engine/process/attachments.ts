// What is stored beside a process: its timeline, its numbers, and, encrypted, its application and documents.

import { randomUUID } from 'node:crypto';
import { discard } from '../../bytes/discard.ts';
import type { Note } from '../../processes/core/effects.ts';
import type { NumberEntry } from '../../processes/core/opening.ts';
import type { Application, DocumentCopy } from '../../rules/application.ts';
import type { OperatorCode } from '../../rules/messages.ts';
import type { PhoneNumber } from '../../rules/numbers.ts';
import type { Work } from '../engine.ts';

/** With a `sender`, the content is still in that operator's envelope. */
export type StoredDocument = DocumentCopy & { sender?: OperatorCode };

export interface Attachments {
  numbers?: NumberEntry[];
  application?: Application;
  documents?: StoredDocument[];
}

/** Gives the ids of the documents. */
export async function attach(work: Work, processId: string, attachments: Attachments): Promise<string[]> {
  const { numbers = [], application, documents = [] } = attachments;
  const {
    engine: { vault },
    changes,
  } = work;
  for (const [position, { number, imsi, iccid, profile }] of numbers.entries())
    changes.numbers.push({ processId, position, number, imsi, iccid, profile });
  if (application) changes.dossiers.push({ processId, application: changes.sealed.add(vault.sealJson(application)) });
  const ids = [];
  for (const { kind, sender, fileName, content } of documents) {
    const id = randomUUID();
    const sealed = { sealedFileName: vault.sealJson(fileName), sealedContent: await vault.sealInSlices(content) };
    work.changes.documents.push({ id, processId, kind, sender, ...sealed });
    work.afterCommit(() => discard(sealed.sealedContent));
    ids.push(id);
  }
  return ids;
}

export function addNote(
  { engine, changes }: Work,
  subjectId: string,
  note: Note | undefined,
  number?: PhoneNumber,
): void {
  if (!note) return;
  const { personal, ...rest } = note;
  changes.notes.push({
    subjectId,
    number,
    sealed: personal && engine.vault.sealJson(personal).toString('base64'),
    ...rest,
  });
}
