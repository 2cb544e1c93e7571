// Those that take `sql` run in the engine's transactions, which Prisma cannot join.

import { isAnswer } from '../../processes/core/inputs.ts';
import type { Message, MessageType } from '../../rules/messages.ts';
import type { Instant } from '../../rules/time.ts';
import type { Database, Sql, Transaction } from '../database.ts';
import type { Vault } from '../vault.ts';
import { isNumberOf } from './number-key.ts';
import { packBytes, unpacked } from './packed-bytes.ts';

const STORE = `
  WITH arrived AS (SELECT * FROM json_to_recordset($1) AS m(id text, type text, "npId" text, lane text, xml int[], "xmlIn" text)),
  stored AS (
    INSERT INTO inbound_messages (id, type, np_id, sealed_xml, xml_in, received_at)
    SELECT id, type, "npId", ${unpacked('$2', 'xml')}, "xmlIn", $3 FROM arrived ORDER BY id
    ON CONFLICT DO NOTHING RETURNING id
  )
  SELECT id, (SELECT true FROM jobs WHERE lane = arrived.lane AND finished_at IS NULL LIMIT 1) AS "isBehind"
  FROM stored JOIN arrived USING (id)`;

export interface NewMessage {
  id: string;
  type: string;
  npId?: string;
  lane: string;
  sealedXml: Buffer;
  xmlIn?: string;
}

/** Returns those that are new, and whether an earlier message of the same lane still waits. */
export function insertMessages(sql: Sql, messages: NewMessage[], now: Instant) {
  const packed = packBytes();
  const rows = messages.map(({ sealedXml, ...row }) => ({ xml: packed.add(sealedXml), ...row }));
  return sql.query<{ id: string; isBehind: true | null }>(STORE, [JSON.stringify(rows), packed.bytes(), new Date(now)]);
}

export const keepXml = (sql: Transaction, id: string, sealedXml: Buffer) =>
  sql.send('UPDATE inbound_messages SET sealed_xml = $2 WHERE id = $1', [id, sealedXml]);

/** For a message that is not applied on arrival. */
export const keepBody = (sql: Transaction, id: string, sealedBody: Buffer, { unmatched }: { unmatched: boolean }) =>
  sql.send('UPDATE inbound_messages SET sealed_body = $2, unmatched = $3 WHERE id = $1', [id, sealedBody, unmatched]);

export async function lockKeptBody(sql: Sql, id: string) {
  const [kept] = await sql.query<{ sealedBody: Buffer; receivedAt: Date; unmatched: boolean }>(
    `SELECT sealed_body AS "sealedBody", received_at AS "receivedAt", unmatched FROM inbound_messages
     WHERE id = $1 AND sealed_body IS NOT NULL FOR UPDATE`,
    [id],
  );
  return kept;
}

/** Oldest first. They are no longer marked as unmatched. */
export const takeUnmatched = (sql: Sql, npIds: string[]) =>
  sql.query<{ id: string; npId: string; type: MessageType }>(
    `WITH taken AS (UPDATE inbound_messages SET unmatched = false WHERE np_id = ANY($1) AND unmatched RETURNING *)
     SELECT id, np_id AS "npId", type FROM taken ORDER BY received_at, id`,
    [npIds],
  );

/** With the XML of its envelope. */
export async function findMessage({ prisma }: Database, id: string) {
  const find = (id: string) => prisma.inboundMessage.findUnique({ where: { id }, omit: { sealedBody: true } });
  const message = await find(id);
  return message?.xmlIn ? { ...message, sealedXml: (await find(message.xmlIn))?.sealedXml ?? null } : message;
}

export interface Addressees {
  /** The process whose message this one answers, and that message's type. */
  askerId: string | null;
  answers: MessageType | null;
  /** The newest process with the message's NPId. */
  ownerId: string | null;
  /** That process's part for the message's number. */
  partId: string | null;
  /** That process has the message's number. It may gain one, but loses none. */
  hasNumber: boolean;
}

/** For `+ 0`, see `findByNpId`. */
const FIND = `
  SELECT asked.process_id AS "askerId", asked.type AS answers, owner.id AS "ownerId",
    (SELECT id FROM processes WHERE id = owner.id || '/' || m.number) AS "partId",
    (SELECT true FROM process_numbers n WHERE ${isNumberOf('owner.id', 'm.number')}) IS TRUE AS "hasNumber"
  FROM unnest($1::text[], $2::text[], $3::text[], $4::boolean[]) WITH ORDINALITY AS m(np_id, in_reply_to, number, is_answer, position)
  LEFT JOIN LATERAL (SELECT id FROM processes WHERE np_id = m.np_id ORDER BY sequence + 0 DESC LIMIT 1) owner ON true
  LEFT JOIN LATERAL (
    SELECT process_id, task->'body'->>'type' AS type FROM jobs WHERE message_id = in_reply_to
    UNION ALL SELECT process_id, task->'body'->>'type' FROM jobs WHERE given_np_id = m.np_id AND is_answer AND owner.id IS NULL
    LIMIT 1
  ) asked ON true
  ORDER BY position`;

/** One for each message, in the same order. */
export const findAddressees = (sql: Sql, messages: Message[]) =>
  sql.query<Addressees>(FIND, [
    messages.map(({ npId }) => npId),
    messages.map(({ inReplyTo }) => inReplyTo),
    messages.map((message) => ('number' in message ? message.number : undefined)),
    messages.map(isAnswer),
  ]);

export interface KeptMessage {
  message: Message;
  receivedAt: Instant;
}

interface Choice {
  id?: string;
  npId?: string;
  type?: string;
  limit?: number;
  offset?: bigint;
}

/** Oldest first. */
export async function keptMessages(sql: Sql, vault: Vault, choice: Choice): Promise<KeptMessage[]> {
  const { id, npId, type, limit, offset } = choice;
  const rows = await sql.query<{ body: Buffer; at: Date }>(
    `SELECT sealed_body AS body, received_at AS at FROM inbound_messages
     WHERE unmatched AND ($1::text IS NULL OR id = $1) AND ($2::text IS NULL OR np_id = $2) AND ($3::text IS NULL OR type = $3)
     ORDER BY received_at, id LIMIT $4 OFFSET $5`,
    [id, npId, type, limit, offset],
  );
  return rows.map(({ body, at }) => ({ message: vault.openJson<Message>(body), receivedAt: at.getTime() }));
}
