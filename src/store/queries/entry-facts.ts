// What the checks of a new application ask of the database.
import type { OperatorCode } from '../../rules/messages.ts';
import type { Sql } from '../database.ts';

/** `IS TRUE` keeps the planner from walking all open port-ins. */
export async function openPortInWith(sql: Sql, externalId: string): Promise<string | undefined> {
  const [found] = await sql.query<{ id: string }>(
    `SELECT id FROM processes WHERE external_id = $1 AND (is_open AND kind = 'port-in') IS TRUE LIMIT 1`,
    [externalId],
  );
  return found?.id;
}

/** By the CDB's files. */
export async function mncsOf(sql: Sql, operator: OperatorCode): Promise<string[]> {
  const rows = await sql.query<{ mnc: string }>(
    `SELECT mnc FROM number_ranges WHERE holder = $1 AND mnc IS NOT NULL
     UNION SELECT unnest(mncs) FROM operators WHERE code = $1`,
    [operator],
  );
  return rows.map(({ mnc }) => mnc);
}

/** The lives of an operator's keys for copies. */
export const keyLivesOf = (sql: Sql, operator: OperatorCode) =>
  sql.query<{ usedFrom: Date | null; expiresAt: Date | null }>(
    'SELECT used_from AS "usedFrom", expires_at AS "expiresAt" FROM document_keys WHERE operator = $1',
    [operator],
  );

/** Where the CDB's plan gives an operator numbers. */
export async function regionsOf(sql: Sql, operator: OperatorCode): Promise<string[]> {
  const rows = await sql.query<{ region: string }>(
    'SELECT DISTINCT region FROM number_ranges WHERE holder = $1 AND region IS NOT NULL ORDER BY region',
    [operator],
  );
  return rows.map(({ region }) => region);
}
