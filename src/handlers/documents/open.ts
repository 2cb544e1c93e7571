import { discard } from '../../bytes/discard.ts';
import type { Engine } from '../../engine/engine.ts';
import { type Handlers, subjectOf } from '../../engine/jobs/kinds.ts';
import type { StoredDocument } from '../../engine/process/attachments.ts';
import { withDocuments } from '../../engine/process/documents.ts';
import type { Envelopes } from './envelopes.ts';

/** A peer's copy stays in its envelope in the database, and is opened each time that it is needed. */
export const contentOf = async ({ content, sender }: StoredDocument, envelopes: Envelopes): Promise<Uint8Array> =>
  sender ? envelopes.decrypt(content, sender) : content;

export function documentJobs(engine: Engine, envelopes: Envelopes): Pick<Handlers, 'openDocuments'> {
  async function openEach(documents: StoredDocument[]): Promise<void> {
    for (const document of documents) discard(await contentOf(document, envelopes), document.content);
  }

  return {
    async openDocuments(job) {
      await withDocuments(engine, subjectOf(job), () => true, openEach);
      return { type: 'documentsOpened' };
    },
  };
}
