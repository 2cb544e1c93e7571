// How a codec passes a copy on without reading its base64, which for a scan would hold up the whole process.
import { scanIn, withScan } from '../../bytes/scans.ts';
import type { EncryptedCopy } from '../../rules/application.ts';
import { InvalidMessage, type WireContent, type WireElement } from './wire.ts';

/** Gives `content` a child of this name, or the `$value`, that holds the copy. */
export function writeCopy(copy: EncryptedCopy, content: WireContent, name: string): WireContent {
  const scan = scanIn(copy, 'contentBase64');
  return scan ? withScan({ ...content }, name, scan) : { ...content, [name]: copy.contentBase64 };
}

function bytesOf({ name, text }: WireElement): Buffer {
  // libxml2 skips foreign characters in base64 instead of refusing them.
  if (/[^A-Za-z0-9+/= \t\r\n]/.test(text)) throw new InvalidMessage(`Element '${name}' is not valid base64`);
  return Buffer.from(text, 'base64');
}

/** The copy that is the text of `element`. */
export const readCopy = (
  element: WireElement,
  { kind, fileName }: Omit<EncryptedCopy, 'contentBase64'>,
): EncryptedCopy => withScan({ kind, fileName }, 'contentBase64', scanIn(element, 'text') ?? bytesOf(element));
