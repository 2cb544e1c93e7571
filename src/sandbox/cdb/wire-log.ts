import { type Message, nameOf } from '../../rules/messages.ts';
import type { Instant } from '../../rules/time.ts';

export interface WireEntry {
  type: string;
  from: string;
  to: string;
  npId?: string;
  messageId: string;
  at: Instant;
  xml: string;
}

const MAX_CHARACTERS = 128 * 1024 * 1024;

/** The messages that crossed the wire. When it is full, the oldest are forgotten. */
export function createWireLog() {
  const entries = new Set<WireEntry>();
  let characters = 0;
  /** The messages of one envelope share its text. */
  let last: { bytes: Buffer; xml: string } | undefined;
  return {
    add(message: Message, bytes: Buffer, at: Instant, npId = message.npId): void {
      if (last?.bytes !== bytes) last = { bytes, xml: bytes.toString() };
      const { xml } = last;
      const { from, to, messageId } = message;
      entries.add({ type: nameOf(message), from, to, npId, messageId, at, xml });
      characters += xml.length;
      if (characters <= MAX_CHARACTERS) return;
      for (const oldest of entries) {
        if (characters <= MAX_CHARACTERS / 2) break;
        characters -= oldest.xml.length;
        entries.delete(oldest);
      }
    },
    read: (npId?: string) => [...entries].filter((entry) => npId === undefined || entry.npId === npId),
  };
}
