// Writes a codec's content as XML, in the order and the namespaces that the schema gives. The soap package's writer puts
// an element into the namespace of its type, and cannot write by a schema that is outside the WSDL.
import type { WireContent, WireValue } from '../wire.ts';
import { escapeAttribute, escapeText } from './escaping.ts';
import type { Declaration, Shape } from './outline.ts';
import type { Schemas } from './schemas.ts';
import { localPart, PREFIXES } from './xml.ts';

/** Takes the text of a `base64Binary` element, and gives the markup that stands for it. */
export type Attach = (base64: string) => string;

const NOT_CHILDREN = new Set(['attributes', '$value', '$headers']);
/** A codec knows attributes by their local names, and no schema of its own declares these. */
const FOREIGN_ATTRIBUTES = new Map([
  ['nil', 'xsi:nil'],
  ['mustUnderstand', 'soap:mustUnderstand'],
]);

/** `name` is that of a global element, full or local. What the schema does not know is written as it is given. */
export function writeElement(schemas: Partial<Schemas>, name: string, content: WireValue, attach?: Attach): string {
  // `soap` is the envelope's.
  const { soap: _, ...known }: Record<string, string> = schemas.prefixes ?? {};
  known.xsi = PREFIXES.xsi;
  const used = new Map<string, string>();
  const prefixes = new Map<string, string>();

  function qualified(local: string, namespace: string): string {
    if (!namespace) return local;
    let prefix = prefixes.get(namespace);
    if (!prefix) {
      prefix = Object.keys(known).find((each) => each && known[each] === namespace) ?? `_${prefixes.size + 1}`;
      prefixes.set(namespace, prefix);
      used.set(prefix, namespace);
    }
    return `${prefix}:${local}`;
  }

  function asGiven(prefixed: string): string {
    const prefix = prefixed.slice(0, Math.max(prefixed.indexOf(':'), 0));
    if (prefix && known[prefix]) used.set(prefix, known[prefix]);
    return prefixed.replace(/^:/, '');
  }

  function attributesOf(attributes: WireContent, shape?: Shape): string {
    let xml = '';
    for (const [key, value] of Object.entries(attributes)) {
      if (value === undefined) continue;
      const namespace = shape?.attributes.get(key);
      const name = namespace === undefined ? asGiven(FOREIGN_ATTRIBUTES.get(key) ?? key) : qualified(key, namespace);
      xml += ` ${name}="${escapeAttribute(key === 'xsi:type' ? asGiven(String(value)) : String(value))}"`;
    }
    return xml;
  }

  const textOf = (value: unknown, shape?: Shape): string =>
    attach && shape?.textType === 'base64Binary' ? attach(String(value)) : escapeText(String(value));

  function childrenOf(fields: WireContent, shape?: Shape): string {
    const children = Object.keys(fields)
      .filter((key) => !NOT_CHILDREN.has(key))
      .map((key) => ({ key, declaration: shape?.children.get(localPart(key)) }))
      .sort((a, b) => (a.declaration?.order ?? Number.MAX_VALUE) - (b.declaration?.order ?? Number.MAX_VALUE));
    let xml = '';
    for (const { key, declaration } of children) {
      const value = fields[key];
      for (const each of Array.isArray(value) ? value : [value]) {
        if (each !== undefined) xml += write(key, each, declaration);
      }
    }
    return xml;
  }

  function write(key: string, value: WireValue, declaration?: Declaration, isRoot = false): string {
    const tag = declaration ? qualified(declaration.name, declaration.namespace) : asGiven(key);
    const fields = typeof value === 'object' ? value : { $value: value };
    const given = fields.attributes as WireContent | undefined;
    const type = given?.['xsi:type'];
    const shape = type ? schemas.outline?.type(localPart(String(type))) : declaration?.shape();
    const inside = fields.$value === undefined ? childrenOf(fields, shape) : textOf(fields.$value, shape);
    let attributes = given ? attributesOf(given, shape) : '';
    for (const [prefix, namespace] of isRoot ? used : []) {
      if (!given?.[`xmlns:${prefix}`]) attributes += ` xmlns:${prefix}="${escapeAttribute(namespace)}"`;
    }
    return `<${tag}${attributes}>${inside}</${tag}>`;
  }

  return write(name.replace(/^\{.*\}/, ''), content, schemas.outline?.element(name), true);
}

/** The SOAP headers that an input's or an output's content holds. */
export function writeHeaders(schemas: Schemas, content: WireContent | string): string {
  if (typeof content === 'string' || !content.$headers) return '';
  return Object.entries(content.$headers as WireContent)
    .flatMap(([name, values]) => [values ?? []].flat().map((value) => writeElement(schemas, name, value)))
    .join('');
}
