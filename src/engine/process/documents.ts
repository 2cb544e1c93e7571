// Reads the application and the documents of a process. A document may be a scan of 20 MiB.

import { turnsForLarge } from '../../bytes/turns.ts';
import type { Application, DocumentKind } from '../../rules/application.ts';
import type { DocumentEntry } from '../../store/queries/documents.ts';
import { documentEntriesOf, sealedApplicationOf, sealedContentOf } from '../../store/queries/documents.ts';
import type { Engine } from '../engine.ts';
import type { StoredDocument } from './attachments.ts';

/** Encrypting and sending a scan takes many times its size in memory, so larger ones take turns. */
const MAX_BYTES_OUT_OF_TURN = 4 * 1024 * 1024;
const inTurn = turnsForLarge(MAX_BYTES_OUT_OF_TURN);

export type DocumentFilter = (document: Pick<DocumentEntry, 'id' | 'kind' | 'sender'>) => boolean;

export const oursOfKinds =
  (kinds: readonly DocumentKind[]): DocumentFilter =>
  ({ kind, sender }) =>
    sender === null && kinds.includes(kind);

export async function storedContentOf({ database, vault }: Engine, documentId: string): Promise<Buffer | undefined> {
  const sealed = await sealedContentOf(database, documentId);
  return sealed && vault.openInSlices(sealed);
}

async function read(engine: Engine, entries: DocumentEntry[]): Promise<StoredDocument[]> {
  const { vault } = engine;
  const documents: StoredDocument[] = [];
  for (const { id, kind, sender, sealedFileName, sealedContent } of entries) {
    const content = sealedContent ? vault.open(sealedContent) : await storedContentOf(engine, id);
    // Retention has erased it since it was listed.
    if (!content) continue;
    const fileName = vault.openJson<string>(sealedFileName);
    documents.push({ kind, sender: sender ?? undefined, fileName, content });
  }
  return documents;
}

export async function documentsOf(engine: Engine, processId: string, isWanted: DocumentFilter) {
  return read(engine, (await documentEntriesOf(engine.database, processId)).filter(isWanted));
}

/** For jobs, of which a backlog may come due at once: large documents are read only when their turn comes. */
export async function withDocuments<Result>(
  engine: Engine,
  processId: string,
  isWanted: DocumentFilter,
  use: (documents: StoredDocument[]) => Promise<Result>,
): Promise<Result> {
  const entries = (await documentEntriesOf(engine.database, processId)).filter(isWanted);
  const run = async () => use(await read(engine, entries));
  const bytes = entries.reduce((sum, { size }) => sum + size, 0);
  return inTurn(bytes, run);
}

export async function applicationOf({ database, vault }: Engine, processId: string): Promise<Application | undefined> {
  const sealed = await sealedApplicationOf(database, processId);
  return sealed && vault.openJson<Application>(sealed);
}
