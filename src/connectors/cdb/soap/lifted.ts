// A message with short stand-ins for its scans: libxml2 checks that, and this file what the schema says of the scans.
import { isPlain, LONG_RUN, longRunsIn, newStandIn, spliced } from '../../../bytes/base64.ts';
import { giveWay } from '../../../bytes/slices.ts';
import { type WireContent, WireElement } from '../wire.ts';
import type { Declaration, Outline } from './outline.ts';
import { fullName } from './xml.ts';

/** Plain base64, by the text that stands in for it. */
export type Lifted = Map<string, string>;

export async function liftFromXml(xml: Buffer): Promise<{ light: Buffer; lifted: Lifted }> {
  const lifted: Lifted = new Map();
  const changes = [];
  for (const { start, end } of longRunsIn(xml, '>', '<')) {
    if (!isPlain(xml.subarray(start, end))) continue;
    const by = newStandIn();
    changes.push({ start, end, by });
    await giveWay(end - start);
    lifted.set(by, xml.toString('latin1', start, end));
    await giveWay(end - start);
  }
  return { light: lifted.size > 0 ? await spliced(xml, changes) : xml, lifted };
}

export function liftFromContent(content: WireContent | string): { light: WireContent | string; lifted: Lifted } {
  const lifted: Lifted = new Map();
  function lighten(value: unknown): unknown {
    if (Array.isArray(value)) return value.map(lighten);
    if (typeof value === 'object' && value !== null)
      return Object.fromEntries(Object.entries(value).map(([name, each]) => [name, lighten(each)]));
    if (typeof value !== 'string' || value.length < LONG_RUN || !isPlain(value)) return value;
    const standIn = newStandIn();
    lifted.set(standIn, value);
    return standIn;
  }
  return { light: lighten(content) as WireContent | string, lifted };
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
    if (scan && shape?.textType === 'base64Binary' && Buffer.byteLength(scan, 'base64') <= shape.anyTextUpTo)
      missing.delete(text);
    const inside = children.map((child) => withScans(child, known?.get(child.name)));
    return new WireElement(name, scan ?? text, inside, attributes, namespace);
  }
  const whole = withScans(payload, outline.element(fullName(payload)));
  return missing.size === 0 ? Object.assign(whole, { headers: payload.headers }) : undefined;
}

/** Puts the scans into a request that was written light. MTOM carries them as bytes. */
export function withScansIn(body: Buffer, lifted: Lifted, isMtom = false): Promise<Buffer> {
  const changes = [...lifted].map(([standIn, scan]) => {
    const written = Buffer.from(standIn, isMtom ? 'base64' : 'latin1');
    const start = body.indexOf(written);
    return { start, end: start + written.length, by: isMtom ? Buffer.from(scan, 'base64') : scan };
  });
  return spliced(body, changes);
}
