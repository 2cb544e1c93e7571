// What a transaction has decided and not yet written. However many processes it has changed, three statements do,
// and one for each document.
import type { Withdrawal } from '../../processes/core/effects.ts';
import type { Instant } from '../../rules/time.ts';
import type { Transaction } from '../database.ts';
import { isNumberOf } from './number-key.ts';
import { packBytes, unpacked } from './packed-bytes.ts';

interface NewDocument {
  id: string;
  processId: string;
  kind: string;
  sender?: string;
  sealedFileName: Buffer;
  sealedContent: Buffer;
}

export const noChanges = () => ({
  /** By id: only a process's last state is written. */
  processes: new Map<string, { isNew: boolean }>(),
  withdrawals: [] as (Withdrawal & { processId: string })[],
  notes: [] as object[],
  events: [] as object[],
  jobs: [] as object[],
  /** By port: the task of the one `tally` among those jobs. */
  tallies: new Map<string, { portedAt?: Instant }>(),
  numbers: [] as object[],
  dossiers: [] as object[],
  documents: [] as NewDocument[],
  /** The sealed values of the dossiers. */
  sealed: packBytes(),
});

export type Changes = ReturnType<typeof noChanges>;

/**
 * A running job is only marked: it keeps its lane until its try ends, so nothing overtakes it. `OFFSET 0` and `coalesce`
 * keep the planner from starting with all unfinished jobs.
 */
const WITHDRAW = `
  UPDATE jobs SET withdrawn = true,
    state = CASE state WHEN 'running' THEN state ELSE 'withdrawn' END,
    finished_at = CASE state WHEN 'running' THEN NULL ELSE $1::timestamptz END,
    leased_until = CASE state WHEN 'running' THEN leased_until END
  FROM json_to_recordset($2) AS w("processId" text, kinds text[], "onlyWaiting" boolean)
  CROSS JOIN LATERAL (SELECT id FROM jobs WHERE process_id = "processId" AND finished_at IS NULL OFFSET 0) own
  WHERE jobs.id = own.id AND coalesce(finished_at) IS NULL AND kind <> 'wake'
    AND (kinds IS NULL OR kind = ANY(kinds)) AND ("onlyWaiting" IS NOT TRUE OR due_at > $1)`;

const SAVE = `
  WITH decided AS (
    SELECT * FROM json_to_recordset($2) AS p("isNew" boolean, id text, "parentId" text, kind text, status text,
      "isOpen" boolean, "awaitsNpId" boolean, "npId" text, "externalId" text, number text, snapshot jsonb, "wakeAt" timestamptz)
  ), opened AS (
    INSERT INTO processes (id, parent_id, kind, status, is_open, awaits_np_id, np_id, external_id, snapshot, wake_at,
      created_at, updated_at)
    SELECT id, "parentId", kind, status, "isOpen", "awaitsNpId", "npId", "externalId", snapshot, "wakeAt", $1, $1
    FROM decided WHERE "isNew"
  ), changed AS (
    UPDATE processes p SET status = d.status, is_open = "isOpen", awaits_np_id = "awaitsNpId", np_id = "npId",
      snapshot = d.snapshot, wake_at = "wakeAt", updated_at = $1
    FROM decided d WHERE p.id = d.id AND NOT "isNew"
  ), numbers AS (
    UPDATE process_numbers n SET state = status FROM decided d
    WHERE ${isNumberOf('"parentId"', 'd.number')} AND state <> status
  ), notes AS (
    INSERT INTO timeline_entries (process_id, at, number, kind, name, detail, sealed_detail)
    SELECT "subjectId", $1, number, kind, name, detail, decode(sealed, 'base64')
    FROM json_to_recordset($3) AS n("subjectId" text, number text, kind text, name text, detail jsonb, sealed text)
  ), announced AS (
    INSERT INTO events (process_id, at, type, data)
    SELECT "subjectId", $1, type, data FROM json_to_recordset($4) AS e("subjectId" text, type text, data jsonb)
    RETURNING id, process_id, type
  ), pushes AS (
    INSERT INTO jobs (kind, queue, lane, subject_id, task, due_at, created_at)
    SELECT 'pushEvent', 'webhooks', 'webhook:' || w.id || ':' || process_id, process_id,
           jsonb_build_object('kind', 'pushEvent', 'webhookId', w.id, 'eventId', e.id::text), $1, $1
    FROM announced e JOIN webhooks w ON cardinality(w.types) = 0 OR e.type = ANY(w.types)
    ORDER BY e.id
  )
  INSERT INTO jobs (process_id, subject_id, created_at, kind, queue, lane, number, message_id, task, due_at, is_shared, rank)
  SELECT "processId", "subjectId", $1, task->>'kind', queue, lane, coalesce(task->>'number', number), "messageId", task, "dueAt",
    "isShared" IS TRUE, coalesce(rank, 0)
  FROM json_to_recordset($5) AS j("processId" text, "subjectId" text, number text, queue text, lane text, "messageId" text,
    task jsonb, "dueAt" timestamptz, "isShared" boolean, rank int)
  ON CONFLICT (kind, due_at) WHERE is_shared AND finished_at IS NULL DO NOTHING`;

const ATTACH = `
  WITH numbers AS (
    INSERT INTO process_numbers (process_id, state, position, number, imsi, iccid, profile)
    SELECT "processId", 'pending', position, number, imsi, iccid, profile
    FROM json_to_recordset($1) AS n("processId" text, position int, number text, imsi text, iccid text, profile jsonb)
    ON CONFLICT DO NOTHING
  )
  INSERT INTO dossiers (process_id, stored_at, sealed_application)
  SELECT "processId", $4, ${unpacked('$3', 'application')}
  FROM json_to_recordset($2) AS d("processId" text, application int[])`;

/** One at a time: to pack a scan with other values would copy it twice more. */
const ADD_DOCUMENT = `
  INSERT INTO documents (id, process_id, position, kind, sender, sealed_file_name, sealed_content, stored_at)
  VALUES ($1, $2, (SELECT count(*) FROM documents WHERE process_id = $2), $3, $4, $5, $6, $7)`;

const asJson = (...lists: object[][]): string[] => lists.map((rows) => JSON.stringify(rows));

export function writeChanges(sql: Transaction, changes: Changes, now: Instant): void {
  const { processes, withdrawals, notes, events, jobs, numbers, dossiers, documents, sealed } = changes;
  const at = new Date(now);
  if (withdrawals.length > 0) sql.send(WITHDRAW, [at, ...asJson(withdrawals)]);
  if (processes.size + notes.length + jobs.length > 0)
    sql.send(SAVE, [at, ...asJson([...processes.values()], notes, events, jobs)]);
  if (numbers.length + dossiers.length > 0) sql.send(ATTACH, [...asJson(numbers, dossiers), sealed.bytes(), at]);
  for (const { id, processId, kind, sender, sealedFileName, sealedContent } of documents)
    sql.send(ADD_DOCUMENT, [id, processId, kind, sender, sealedFileName, sealedContent, at]);
}
