import { InvalidMessage } from '../wire.ts';

/** 30 MiB of copies are 40 MiB in base64; the rest is for line breaks, numbers and the application. */
export const MAX_MESSAGE_BYTES = 48 * 1024 * 1024;
const MAX_DEPTH = 32;
const MAX_TAG_BYTES = 8192;
/** The largest message, 50,000 reasons, has 200,000 elements. */
const MAX_NODES = 300_000;

const TAG = /<[^<>"']*(?:(?:"[^<"]*"|'[^<']*')[^<>"']*)*>/y;
const SECTIONS = [
  ['<!--', '-->'],
  ['<![CDATA[', ']]>'],
  ['<?', '?>'],
] as const;

/**
 * One pass over the text before a parser builds anything of it. libxml2's own limits have to be off, because they stop
 * at 10 MB of text in an element, and a scan is larger.
 */
export function checkMarkupLimits(bytes: Buffer): void {
  // A character for each byte: no byte of a longer UTF-8 sequence looks like markup.
  const xml = bytes.toString('latin1');
  let depth = 0;
  let nodes = 0;
  for (let at = xml.indexOf('<'); at >= 0; at = xml.indexOf('<', at)) {
    if (xml[at + 1] === '!' || xml[at + 1] === '?') {
      at = endOfSection(xml, at);
      nodes += 1;
    } else {
      const end = endOfTag(xml, at);
      if (xml[at + 1] === '/') depth -= 1;
      else {
        // One for the element and one for each attribute.
        for (nodes += 1; at < end; at++) if (xml[at] === '=') nodes += 1;
        if (xml[end - 2] !== '/') depth += 1;
      }
      at = end;
    }
    if (depth < 0) throw new InvalidMessage('The XML is not well-formed: an end tag has no start');
    if (depth > MAX_DEPTH) throw new InvalidMessage(`The XML is nested deeper than ${MAX_DEPTH} elements`);
    if (nodes > MAX_NODES) throw new InvalidMessage(`The XML has more than ${MAX_NODES} elements and attributes`);
  }
}

function endOfTag(xml: string, at: number): number {
  TAG.lastIndex = 0;
  if (TAG.test(xml.slice(at, at + MAX_TAG_BYTES))) return at + TAG.lastIndex;
  throw new InvalidMessage('The XML is not well-formed: a tag is broken or too long');
}

function endOfSection(xml: string, at: number): number {
  const [opening, closing] = SECTIONS.find(([opening]) => xml.startsWith(opening, at)) ?? [];
  if (!opening) throw new InvalidMessage('A SOAP message must not have a DOCTYPE or any other declaration');
  const end = xml.indexOf(closing, at + opening.length);
  if (end < 0) throw new InvalidMessage(`The XML is not well-formed: '${opening}' is never closed`);
  return end + closing.length;
}
