// A message's XML as it is stored. A scan that is kept as a document is not kept here again: a comment names it.
import { findEncoded, type Span, spliced } from '../../bytes/base64.ts';
import type { Engine } from '../engine.ts';
import { storedContentOf } from '../process/documents.ts';

export interface KeptCopy {
  documentId: string;
  content: Buffer;
}

const referenceTo = (documentId: string) => `<!--mnp-agent:document ${documentId}-->`;
const REFERENCE = new RegExp(referenceTo('([\\da-f-]{36})'), 'g');

/** A copy in any other form than plain base64 stays, for it could not be put back as it came. */
export async function withoutCopies(xml: Buffer, copies: KeptCopy[]): Promise<Buffer> {
  const cuts: (Span & { by: string })[] = [];
  for (const { documentId, content } of copies) {
    const from = cuts.at(-1)?.end ?? 0;
    const found = await findEncoded(xml.subarray(from), content);
    if (found) cuts.push({ start: from + found.start, end: from + found.end, by: referenceTo(documentId) });
  }
  return cuts.length > 0 ? spliced(xml, cuts) : xml;
}

/** Retention keeps a document for at least as long as its message. A comment that names none is the sender's own. */
export async function asItArrived(engine: Engine, sealedXml: Uint8Array): Promise<string> {
  const xml = engine.vault.open(sealedXml).toString();
  const copies = new Map<string, string | undefined>();
  for (const [, documentId = ''] of xml.matchAll(REFERENCE))
    copies.set(documentId, (await storedContentOf(engine, documentId))?.toString('base64'));
  return xml.replace(REFERENCE, (comment, documentId) => copies.get(documentId) ?? comment);
}
