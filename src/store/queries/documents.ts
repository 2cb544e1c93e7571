// Dossiers and documents. Jobs read them by plain SQL, since reads made together share a round trip.

import { moveInto } from '../../bytes/discard.ts';
import { inTurns } from '../../bytes/slices.ts';
import type { DocumentKind } from '../../rules/application.ts';
import type { OperatorCode } from '../../rules/messages.ts';
import type { Database } from '../database.ts';

/** Bytes arrive as hexadecimal text, a row at a time. A longer text would need fresh memory from V8 for each row. */
const PIECE_BYTES = 60 * 1024;

export interface DocumentEntry {
  id: string;
  kind: DocumentKind;
  sender: OperatorCode | null;
  sealedFileName: Buffer;
  size: number;
  /** Only of a document that fits one piece. */
  sealedContent: Buffer | null;
}

export const documentEntriesOf = ({ reads }: Database, processId: string) =>
  reads.query<DocumentEntry>(
    `SELECT id, kind, sender, sealed_file_name AS "sealedFileName", length(sealed_content) AS size,
       CASE WHEN length(sealed_content) <= $2 THEN sealed_content END AS "sealedContent"
     FROM documents WHERE process_id = $1 ORDER BY position`,
    [processId, PIECE_BYTES],
  );

/** Starts again if a rotation of the data key, or retention, comes between two pieces. */
export async function sealedContentOf(database: Database, id: string): Promise<Buffer | undefined> {
  const [row] = await database.reads.query<{ size: number; version: string }>(
    'SELECT length(sealed_content) AS size, xmin::text AS version FROM documents WHERE id = $1',
    [id],
  );
  if (!row?.size) return undefined;
  const sealed = Buffer.allocUnsafeSlow(row.size);
  let bytesRead = 0;
  await inTurns(row.size, async (start, end) => {
    const pieces = await database.byKeys.query<{ at: number; piece: Buffer }>(
      `SELECT at, substr(sealed_content, at + 1, least($5, $4 - at)) AS piece
       FROM documents, generate_series($3::int, $4::int - 1, $5::int) AS at WHERE id = $1 AND xmin::text = $2`,
      [id, row.version, start, end, PIECE_BYTES],
    );
    for (const { at, piece } of pieces) {
      bytesRead += piece.length;
      moveInto(sealed, at, piece);
    }
  });
  return bytesRead === row.size ? sealed : sealedContentOf(database, id);
}

export const listDocuments = ({ prisma }: Database, processId: string) =>
  prisma.document.findMany({ where: { processId }, omit: { sealedContent: true }, orderBy: { position: 'asc' } });

export async function sealedApplicationOf({ reads }: Database, processId: string): Promise<Buffer | undefined> {
  const [dossier] = await reads.query<{ sealed: Buffer }>(
    'SELECT sealed_application AS sealed FROM dossiers WHERE process_id = $1',
    [processId],
  );
  return dossier?.sealed;
}
