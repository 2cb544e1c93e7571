// The driver copies a statement's values twice, at one go. A scan is given to the socket as it is.
import { randomBytes } from 'node:crypto';
import type pg from 'pg';
import { serialize } from 'pg-protocol';

const MAX_BYTES_COPIED = 256 * 1024;
/** In PostgreSQL's protocol a length goes before each value, and after the first byte of a message. */
const LENGTH_BYTES = 4;

type Bind = NonNullable<Parameters<typeof serialize.bind>[0]>;

const isLarge = (value: unknown): value is Buffer => Buffer.isBuffer(value) && value.length > MAX_BYTES_COPIED;

/** The Bind message, written with a stand-in for each large value and cut there. */
function bindInParts(bind: Bind, values: unknown[]): Buffer[] {
  const light = values.map((value) => (isLarge(value) ? randomBytes(16) : value));
  const message = serialize.bind({ ...bind, values: light });
  const parts: Buffer[] = [];
  let from = 0;
  for (const [index, value] of values.entries()) {
    if (!isLarge(value)) continue;
    const standIn = light[index] as Buffer;
    const at = message.indexOf(standIn, from);
    message.writeInt32BE(value.length, at - LENGTH_BYTES);
    message.writeInt32BE(message.readInt32BE(1) + value.length - standIn.length, 1);
    parts.push(message.subarray(from, at), value);
    from = at + standIn.length;
  }
  return [...parts, message.subarray(from)];
}

export function sendLargeValuesAsTheyAre(connection: pg.Connection): void {
  const bindWhole = connection.bind.bind(connection);
  connection.bind = (bind, more) => {
    const { stream } = connection;
    if (!bind?.values?.some(isLarge) || !stream.writable) return bindWhole(bind, more);
    for (const part of bindInParts(bind as Bind, bind.values)) stream.write(part);
  };
}
