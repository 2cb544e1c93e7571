// Dossiers and documents. Jobs read them by plain SQL, since reads made together share a round trip.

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

/** In one statement, so that a rotation of the data key cannot come between two pieces. */
export async function readInPieces({ byKeys }: Database, id: string): Promise<Buffer[]> {
  const rows = await byKeys.query<{ start: number; piece: Buffer }>(
    `SELECT start, substr(sealed_content, start, $2) AS piece
     FROM documents, generate_series(1, length(sealed_content), $2) AS start WHERE id = $1`,
    [id, PIECE_BYTES],
  );
  // Sorted here, for PostgreSQL would write the pieces to disk to do it.
  return rows.sort((a, b) => a.start - b.start).map(({ piece }) => piece);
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
