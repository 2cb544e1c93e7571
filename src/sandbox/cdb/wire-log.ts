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

const MAX_BYTES = 128 * 1024 * 1024;

/** The messages that crossed the wire. When it is full, the oldest are forgotten. */
export function createWireLog() {
  const entries = new Set<Omit<WireEntry, 'xml'> & { xml: Buffer }>();
  let bytesKept = 0;
  /** The messages of one envelope share one copy of it. */
  let last: { bytes: Buffer; xml: Buffer } | undefined;
  return {
    add(message: Message, bytes: Buffer, at: Instant, npId = message.npId): void {
      if (last?.bytes !== bytes) last = { bytes, xml: Buffer.from(bytes) };
      const { xml } = last;
      const { from, to, messageId } = message;
      entries.add({ type: nameOf(message), from, to, npId, messageId, at, xml });
      bytesKept += xml.length;
      if (bytesKept <= MAX_BYTES) return;
      for (const oldest of entries) {
        if (bytesKept <= MAX_BYTES / 2) break;
        bytesKept -= oldest.xml.length;
        entries.delete(oldest);
      }
    },
    read: (npId?: string): WireEntry[] =>
      [...entries]
        .filter((entry) => npId === undefined || entry.npId === npId)
        .map((entry) => ({ ...entry, xml: entry.xml.toString() })),
  };
}
