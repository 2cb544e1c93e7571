// V8 frees a scan only in a full collection, which it begins after every 64 MB of them and which is slow.
import { MessageChannel } from 'node:worker_threads';

/** A smaller Buffer may share its memory with others, and is soon collected anyway. */
const MIN_BYTES = Math.max(32 * 1024, Buffer.poolSize);

const { port1: nowhere } = new MessageChannel();
nowhere.close();

/** Frees the memory under these bytes at once. Only for their sole owner: every view of it becomes empty. */
export function discard(...all: Uint8Array[]): void {
  for (const bytes of all) if (bytes.length >= MIN_BYTES) nowhere.postMessage(undefined, [bytes.buffer as ArrayBuffer]);
}

/** Copies a piece to its place in the whole, and frees it unless it shares its memory. */
export function moveInto(whole: Buffer, at: number, piece: Buffer): void {
  whole.set(piece, at);
  if (piece.length === piece.buffer.byteLength) discard(piece);
}
