// A message is stored before it is acknowledged, and a repeat changes nothing. It is applied in the transaction that
// stores it, unless that fails or an earlier one still waits: then it becomes a job.

import { LONG_RUN } from '../../bytes/base64.ts';
import { openingBy } from '../../processes/kinds.ts';
import { type Acknowledgement, type Message, nameOf } from '../../rules/messages.ts';
import { insertMessages, keepXml } from '../../store/queries/inbound-messages.ts';
import { inBatches } from '../concurrency/batches.ts';
import { type Engine, transact, type Work } from '../engine.ts';
import { LastingFault } from '../faults.ts';
import { deliver } from './deliver.ts';
import { type KeptCopy, withoutCopies } from './raw-xml.ts';
import { deliverLater, noteGivenNpId } from './unmatched.ts';

/** What one SOAP request or reply held. */
interface Envelope {
  messages: Message[];
  xml: Buffer;
}

/** A process's messages are applied in the order of their arrival; each number's have a lane of their own. */
function laneOf(message: Message): string {
  const process = message.npId ?? message.inReplyTo ?? message.messageId;
  const isPerNumber = 'number' in message && openingBy(message.type)?.foundBy !== 'npId';
  return isPerNumber ? `in:${process}:${message.number}` : `in:${process}`;
}

/** Such XML is written last, when it is known which of its copies are kept as documents. */
const mayHoldScans = (xml: Buffer): boolean => xml.length > LONG_RUN;

/** Stores the messages, and delivers the new ones, or leaves them to jobs. */
async function take(work: Work, envelopes: Envelope[], mayApply: boolean): Promise<undefined[]> {
  const { engine, sql, context } = work;
  const rows = envelopes.flatMap(({ messages, xml }) =>
    messages.map((message, index) => ({
      id: message.messageId,
      type: nameOf(message),
      npId: message.npId,
      lane: laneOf(message),
      // An empty value and not null, by which retention would take the row for erased.
      sealedXml: engine.vault.seal(index === 0 && !mayHoldScans(xml) ? xml : Buffer.alloc(0)),
      xmlIn: index === 0 ? undefined : messages[0]?.messageId,
    })),
  );
  const news = new Map((await insertMessages(sql, rows, context.now)).map(({ id, isBehind }) => [id, isBehind]));
  const ready = [];
  const unwritten = [];
  for (const { messages, xml } of envelopes) {
    const kept: KeptCopy[] = [];
    for (const [index, message] of messages.entries()) {
      const isBehind = news.get(message.messageId);
      if (!news.delete(message.messageId)) continue;
      if (index === 0 && mayHoldScans(xml)) unwritten.push({ id: message.messageId, xml, kept });
      if (mayApply && !isBehind) ready.push({ message, receivedAt: context.now, kept });
      else deliverLater(work, message, laneOf(message));
    }
  }
  await deliver(work, ready);
  for (const { id, xml, kept } of unwritten)
    keepXml(sql, id, await engine.vault.sealInSlices(await withoutCopies(xml, kept)));
  return [];
}

export function createInbox(engine: Engine) {
  const takeAndApply = inBatches((envelopes: Envelope[]) => transact(engine, (work) => take(work, envelopes, true)));

  /** Stores all of them, or none. */
  async function receive(messages: Message[], xml: Buffer): Promise<void> {
    const { code } = engine.operator;
    if (messages.some(({ to }) => to !== code))
      throw new LastingFault(`This is the agent of ${code}; the message is for another operator`);
    if (messages.length === 0) return;
    const envelope = { messages, xml };
    // Whatever went wrong will go wrong again in the job, which keeps the error and raises the alarm.
    await takeAndApply(envelope).catch(() => transact(engine, (work) => take(work, [envelope], false)));
  }

  /** Takes what the reply to a message of ours says besides that it arrived. */
  async function takeReply(sent: Pick<Message, 'messageId'>, { npId, messages = [] }: Acknowledgement, xml: Buffer) {
    if (npId !== undefined) await transact(engine, (work) => noteGivenNpId(work, sent.messageId, npId));
    await receive(messages, xml);
  }

  return { receive, takeReply };
}
