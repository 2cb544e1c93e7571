import { isUtf8 } from 'node:buffer';
import type { Request } from 'express';
import iconv from 'iconv-lite';
import { decodePlain, longRunsIn, newStandIn, spliced } from '../../bytes/base64.ts';
import { discard } from '../../bytes/discard.ts';
import { createBodyReader } from '../../connectors/transport/bodies.ts';
import { coded } from '../../rules/errors/catalogue.ts';
import { checkJsonLimits } from './json-limits.ts';
import { type Part, parametersOf, splitParts } from './multipart.ts';
import { invalidField, Problem } from './problems.ts';

const MEBIBYTE = 1024 * 1024;
/** Room for 10,000 numbers with their IMSIs. */
const MAX_BODY_BYTES = 4 * MEBIBYTE;
/** Room for 30 MiB of documents in base64 besides. */
const MAX_BODY_WITH_DOCUMENTS_BYTES = 48 * MEBIBYTE;

const CHARSETS = /^(windows|win|cp|ibm|koi8|iso|latin|utf-?16|ucs-?2)/i;

/** An encoding is never guessed: a name garbled here would be refused by the donor days later. */
function asUtf8(bytes: Buffer, contentType: string | undefined): Buffer {
  const charset = parametersOf(contentType).get('charset') ?? '';
  // Clients label UTF-8 wrongly far more often than another encoding passes for it. UTF-16 does, but has zero bytes.
  if (isUtf8(bytes) && !(charset && bytes.includes(0))) return bytes;
  if (CHARSETS.test(charset) && iconv.encodingExists(charset)) return Buffer.from(iconv.decode(bytes, charset));
  throw new Problem('malformed', 'bodyNotUtf8');
}

const CONTENT_FIELD = /[{,]\s*"contentBase64"\s*:\s*"$/;
const CONTENT_FIELD_WITHIN_BYTES = 128;

/** A request's scans, by the strings that stand in for them. A route that takes no documents has none. */
type Scans = Map<unknown, Buffer>;

/** Moves the JSON's scans into `scans`, and gives the rest. */
async function liftScans(json: Buffer, scans: Scans): Promise<Buffer> {
  const changes = [];
  for (const { start, end } of longRunsIn(json, '"', '"')) {
    const isContent = CONTENT_FIELD.test(json.toString('latin1', start - CONTENT_FIELD_WITHIN_BYTES, start));
    const scan = isContent && (await decodePlain(json.subarray(start, end)));
    if (!scan) continue;
    const by = newStandIn();
    changes.push({ start, end, by });
    scans.set(by, scan);
  }
  return changes.length > 0 ? spliced(json, changes) : json;
}

async function parseJson(given: Buffer, contentType: string | undefined, scans?: Scans): Promise<unknown> {
  const bytes = asUtf8(given, contentType);
  checkJsonLimits(bytes);
  const light = scans ? await liftScans(bytes, scans) : bytes;
  try {
    return JSON.parse(
      new TextDecoder().decode(light),
      scans?.size ? (_, value) => scans.get(value) ?? value : undefined,
    );
  } catch {
    throw new Problem('malformed', 'bodyNotJson');
  }
}

/** What a form sends for an input with no file chosen. `blob` is the name that FormData gives a nameless one. */
const isLeftEmpty = ({ content, fileName = 'blob' }: Part): boolean => content.length === 0 && fileName === 'blob';

function documentOf({ name, fileName, contentType = 'text/plain', content }: Part): object {
  if (!fileName && /^text\/plain/i.test(contentType)) throw invalidField('', 'formFieldUnknown');
  return { kind: name, fileName: fileName ?? name, contentBase64: content };
}

/** The part named `body` holds the JSON. Every file is a document, whose kind is the name of its part. */
async function parseForm(request: Request, bytes: Buffer, scans: Scans): Promise<unknown> {
  const parts = splitParts(request.get('Content-Type'), bytes).filter((part) => !isLeftEmpty(part));
  const [json, second] = parts.filter(({ name }) => name === 'body');
  if (second) throw invalidField('', 'formBodyTwice');
  const fields = json ? Object(await parseJson(json.content, json.contentType, scans)) : {};
  const documents = parts.filter((part) => part !== json).map(documentOf);
  return documents.length > 0 ? { ...fields, documents: [fields.documents || [], documents].flat() } : fields;
}

/** An empty body counts as `{}`. A document's `contentBase64` may come as its bytes. */
async function parseBody(request: Request, bytes: Buffer, scans?: Scans): Promise<unknown> {
  if (bytes.length === 0) return {};
  // A form's documents lie in its bytes, but parsed JSON needs them no more.
  if (request.is(['json', '+json']))
    return parseJson(bytes, request.get('Content-Type'), scans).finally(() => discard(bytes));
  if (scans && request.is('multipart/form-data')) return parseForm(request, bytes, scans);
  const mediaTypes = `application/json${scans ? ' or multipart/form-data' : ''}`;
  throw new Problem('unsupportedMediaType', coded('mediaTypeWrong', { mediaTypes }));
}

/** Lends `use` the parsed body, which counts against the reader's budget meanwhile. Its scans are gone after that. */
export type WithParsedBody = <Result>(
  request: Request,
  takesDocuments: boolean,
  use: (body: unknown) => Promise<Result>,
) => Promise<Result>;

export function createBodyParser(): WithParsedBody {
  const withBody = createBodyReader();
  return (request, takesDocuments, use) =>
    withBody(request, takesDocuments ? MAX_BODY_WITH_DOCUMENTS_BYTES : MAX_BODY_BYTES, async (bytes) => {
      const scans: Scans = new Map();
      try {
        return await use(await parseBody(request, bytes, takesDocuments ? scans : undefined));
      } finally {
        discard(...scans.values());
      }
    });
}
