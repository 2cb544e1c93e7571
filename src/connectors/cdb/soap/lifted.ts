// A message with short stand-ins for its scans: libxml2 checks that, and this file what the schema says of the scans.
import { decodePlain, LONG_RUN, longRunsIn, newStandIn, spliced } from '../../../bytes/base64.ts';
import { scanIn, withScan } from '../../../bytes/scans.ts';
import { type WireContent, WireElement } from '../wire.ts';
import type { Declaration, Outline } from './outline.ts';
import { fullName } from './xml.ts';

/** Scans, by the text that stands in for each. */
export type Lifted = Map<string, Buffer>;

function lift(lifted: Lifted, scan: Buffer): string {
  const standIn = newStandIn();
  lifted.set(standIn, scan);
  return standIn;
}

export async function liftFromXml(xml: Buffer): Promise<{ light: Buffer; lifted: Lifted }> {
  const lifted: Lifted = new Map();
  const changes = [];
  for (const { start, end } of longRunsIn(xml, '>', '<')) {
    const scan = await decodePlain(xml.subarray(start, end));
    if (scan) changes.push({ start, end, by: lift(lifted, scan) });
  }
  return { light: lifted.size > 0 ? await spliced(xml, changes) : xml, lifted };
}

export async function liftFromContent(content: WireContent | string) {
  const lifted: Lifted = new Map();
  async function lighten(value: unknown): Promise<unknown> {
    if (typeof value === 'string' && value.length >= LONG_RUN) {
      const scan = await decodePlain(value);
      return scan ? lift(lifted, scan) : value;
    }
    if (typeof value !== 'object' || value === null) return value;
    const entries: [string, unknown][] = [];
    for (const name of Object.keys(value)) {
      const scan = scanIn(value, name);
      entries.push([name, scan ? lift(lifted, scan) : await lighten(Reflect.get(value, name))]);
    }
    return Array.isArray(value) ? entries.map(([, each]) => each) : Object.fromEntries(entries);
  }
  return { light: (await lighten(content)) as WireContent | string, lifted };
}

/**
 * Gives the whole payload for a light one that is valid. Gives nothing unless that proves the whole valid too: each
 * stand-in must be all the text of a `base64Binary` element whose rules ask no more than a size that the scan keeps.
 */
export function restore(payload: WireElement, lifted: Lifted, outline: Outline): WireElement | undefined {
  const missing = new Set(lifted.keys());
  function withScans(element: WireElement, declared?: Declaration): WireElement {
    const { name, text, children, attributes, namespace } = element;
    // `xsi:type` or a wildcard may put an element under other rules than those of its declaration.
    const shape = declared?.namespace === namespace && !attributes.has('type') ? declared.shape() : undefined;
    const known = shape?.takesAnyChild ? undefined : shape?.children;
    const scan = lifted.get(text);
    if (scan && shape?.textType === 'base64Binary' && scan.length <= shape.anyTextUpTo) missing.delete(text);
    const inside = children.map((child) => withScans(child, known?.get(child.name)));
    const whole = new WireElement(name, text, inside, attributes, namespace);
    return scan ? withScan(whole, 'text', scan) : whole;
  }
  const whole = withScans(payload, outline.element(fullName(payload)));
  return missing.size === 0 ? Object.assign(whole, { headers: payload.headers }) : undefined;
}

/** Puts the scans into a request that was written light. MTOM carries them as bytes. */
export function withScansIn(body: Buffer, lifted: Lifted, isMtom = false): Promise<Buffer> {
  const changes = [...lifted].map(([standIn, scan]) => {
    const written = Buffer.from(standIn, isMtom ? 'base64' : 'latin1');
    const start = body.indexOf(written);
    return { start, end: start + written.length, by: isMtom ? scan : { inBase64: scan } };
  });
  return spliced(body, changes);
}
