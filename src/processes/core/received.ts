// A process sees a message without what is bulky or personal, which is stored beside it.

import type { Application, EncryptedCopy } from '../../rules/application.ts';
import type { Message, Reason } from '../../rules/messages.ts';
import type { PhoneNumber } from '../../rules/numbers.ts';
import type { Instant } from '../../rules/time.ts';
import type { Received } from './inputs.ts';

/** The parts of a message that are stored beside its process instead of in it. */
export interface Baggage {
  numbers?: PhoneNumber[];
  application?: Application;
  documents?: EncryptedCopy[];
}

export function asReceived(
  full: Message & Baggage & { text?: string; reasons?: Reason[] },
  receivedAt: Instant,
): Received {
  const { numbers, application, documents, text, reasons, ...light } = full;
  const words = new Set([text, ...(reasons ?? []).map((reason) => reason.text)].filter(Boolean));
  return Object.assign(light, {
    receivedAt,
    reasons: reasons?.map(({ code, number }) => ({ code, number })),
    words: [...words].join('\n') || undefined,
    numberCount: numbers && new Set(numbers).size,
    documentKinds: documents?.map(({ kind }) => kind),
  }) as Received;
}
