import { discard } from '../../bytes/discard.ts';
import { withScan } from '../../bytes/scans.ts';
import type { CdbClient } from '../../connectors/cdb/outgoing/client.ts';
import { asBuffer } from '../../connectors/threads/threads.ts';
import type { Engine } from '../../engine/engine.ts';
import { blaming } from '../../engine/faults.ts';
import { createInbox } from '../../engine/inbound/inbox.ts';
import { type Handlers, subjectOf } from '../../engine/jobs/kinds.ts';
import { messageIdOf } from '../../engine/jobs/message-ids.ts';
import type { StoredDocument } from '../../engine/process/attachments.ts';
import { applicationOf, oursOfKinds, withDocuments } from '../../engine/process/documents.ts';
import type { EncryptedCopy } from '../../rules/application.ts';
import { CDB, type Message, type MessageType, type OperatorCode } from '../../rules/messages.ts';
import { numbersOf } from '../../store/queries/process-numbers.ts';
import type { Envelopes } from '../documents/envelopes.ts';
import { required } from '../not-configured.ts';

const LISTS_NUMBERS: MessageType[] = ['NP Create', 'NP Reverse', 'NP Return', 'NP MNC Change'];

export function cdbJobs(engine: Engine, client: CdbClient | undefined, envelopes: Envelopes): Pick<Handlers, 'send'> {
  const inbox = createInbox(engine);

  async function encrypt(documents: StoredDocument[], peer: OperatorCode): Promise<EncryptedCopy[]> {
    const copies: EncryptedCopy[] = [];
    for (const { kind, fileName, content } of documents) {
      const encrypted = asBuffer(await blaming('documents', envelopes.encrypt(content, peer)));
      copies.push(withScan({ kind, fileName }, 'contentBase64', encrypted));
      discard(content);
    }
    return copies;
  }

  return {
    async send(job) {
      const cdb = required(client, 'cdb');
      const { body, npId, meets, enclosure } = job.task;
      const processId = subjectOf(job);
      const messageId = await messageIdOf(engine, job, cdb.makeMessageId);
      const stored = {
        numbers: LISTS_NUMBERS.includes(body.type)
          ? (await numbersOf(engine.database.reads, processId)).map(({ number }) => number)
          : undefined,
        application: body.type === 'NP Create' ? await applicationOf(engine, processId) : undefined,
      };
      const header = { messageId, from: engine.operator.code, to: CDB, npId };
      const send = (enclosed?: { documents: EncryptedCopy[] }) =>
        cdb.deliver({ sentAt: engine.clock.now(), ...header, ...body, ...stored, ...enclosed } as Message);
      const { acknowledgement, replyXml } = await (enclosure
        ? withDocuments(engine, processId, oursOfKinds(enclosure.kinds), async (documents) =>
            send({ documents: await encrypt(documents, enclosure.for) }),
          )
        : send());
      // Before the job ends: if this fails, the message is sent again and the reply is not lost.
      if (acknowledgement.npId || acknowledgement.messages) await inbox.takeReply(header, acknowledgement, replyXml());
      return { type: 'sent', message: body.type, messageId, meets };
    },
  };
}
