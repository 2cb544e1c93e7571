// Makes whole messages of what a codec has read.
import { isDeepStrictEqual } from 'node:util';
import { LastingFault, PassingFault } from '../../../engine/faults.ts';
import type { Acknowledgement, Body, Header, Message, Reason } from '../../../rules/messages.ts';
import { compact, InvalidMessage } from '../wire.ts';
import type { IncomingMessage, Receipt } from './codec.ts';

/** What a codec may leave out of a message that arrives. */
export type Addressing = Pick<Header, 'from' | 'to' | 'sentAt'>;
type Hide = (text: string) => string;

/** The sender's own words are shown to staff, and may quote a password. */
function withoutSecrets<Read extends Body>(message: Read, hide: Hide): Read {
  const cleaned = (reason: Reason) => (reason.text ? { ...reason, text: hide(reason.text) } : reason);
  if ('reasons' in message) return { ...message, reasons: message.reasons.map(cleaned) };
  return message.type === 'NP Terminate' && message.text ? { ...message, text: hide(message.text) } : message;
}

export function wholeMessages(decoded: IncomingMessage[], addressing: Addressing, hide: Hide): Message[] {
  const byId = new Map<string, Message>();
  for (const each of decoded) {
    const { messageId, from = addressing.from, to = addressing.to, sentAt = addressing.sentAt } = each;
    const message = Object.assign({}, withoutSecrets(each, hide), { from, to, sentAt });
    if (!messageId) throw new Error('The codec gave a message no messageId');
    // The second would be taken for a repeat, and lost.
    if (byId.has(messageId) && !isDeepStrictEqual(byId.get(messageId), message)) {
      throw new Error('The codec gave two different messages of one envelope the same messageId');
    }
    byId.set(messageId, message);
  }
  return [...byId.values()];
}

export function acknowledgementOf(read: () => Receipt, sent: Message, hide: Hide): Acknowledgement {
  let receipt: Receipt;
  try {
    receipt = read();
    if (!receipt) throw new InvalidMessage('the codec gave no receipt');
  } catch (error) {
    // A codec may find a refusal in the output, and says with the fault's class whether a retry can help.
    const isVerdict = error instanceof PassingFault || error instanceof LastingFault;
    if (isVerdict && !(error instanceof InvalidMessage)) throw error;
    throw new PassingFault(`the acknowledgement cannot be read: ${explain(error)}`, { code: 'garbled' });
  }
  const { messageId = sent.messageId, npId, slots } = receipt;
  if (messageId !== sent.messageId) throw new PassingFault('it acknowledged another message', { code: 'garbled' });
  const header = { from: sent.to, to: sent.from, sentAt: sent.sentAt, npId: npId ?? sent.npId, inReplyTo: messageId };
  // The same id for the reply to a resend, so that it is taken once.
  const messages = receipt.messages?.map((message, index) => ({
    ...compact({ ...header, messageId: `${messageId}.reply-${index + 1}` }),
    ...compact(withoutSecrets(message, hide)),
  }));
  return compact({ messageId, npId, slots, messages });
}

/** Only a fault's text is known to be free of personal data. */
export const explain = (error: unknown): string =>
  error instanceof LastingFault ? error.message : `unexpected ${error instanceof Error ? error.name : 'error'}`;
