// What the schemas say about where things go: each element's namespace, children and attributes. Judging a value or a
// count is left to libxml2, which does not show its own model.
import type { XmlElement } from 'libxml2-wasm';
import { childElements, fullName, localPart, PREFIXES, resolveName, withDocument } from './xml.ts';

export interface Declaration {
  name: string;
  namespace: string;
  /** Its place among its siblings. Those of one choice share a place, and so keep the codec's order. */
  order: number;
  isOptional: boolean;
  repeats: boolean;
  /** Worked out on demand, because a type may hold itself. */
  shape(): Shape;
}

export interface Shape {
  children: Map<string, Declaration>;
  /** Their namespaces, by name. */
  attributes: Map<string, string>;
  takesAnyChild: boolean;
  takesAnyAttribute: boolean;
  /** The built-in type of its text, such as `base64Binary`. */
  textType?: string;
  /** Up to this length, a longer value is as valid as a shorter one. Zero where a rule looks at the value itself. */
  anyTextUpTo: number;
}

export interface Outline {
  /** A global element or type, by its full name or else by its local one. */
  element(name: string): Declaration | undefined;
  type(name: string): Shape | undefined;
}

export interface SchemaText {
  namespace: string;
  xml: string;
}

/** An element of a schema, with the names that it refers to in full. */
interface Part {
  kind: string;
  is: Partial<Record<string, string>>;
  parts: Part[];
  /** That of the element or attribute which it declares. */
  namespace: string;
}

const REFERENCES = ['type', 'ref', 'base', 'substitutionGroup'];
const RULES_ON_VALUES = ['length', 'pattern', 'enumeration', 'union', 'list'];
const BUILT_IN = `{${PREFIXES.xs}}`;

function partsOf(schema: XmlElement, target: string): Part[] {
  // A schema that is included without a namespace of its own takes that of the one which includes it.
  const adopted = schema.attr('targetNamespace') ? '' : target;
  function read(element: XmlElement, isGlobal: boolean): Part {
    const is: Part['is'] = {};
    for (const { name, value } of element.attrs) {
      is[name] = REFERENCES.includes(name) ? resolveName(element, value.trim(), adopted) : value;
    }
    const form = is.form ?? schema.attr(`${element.name}FormDefault`)?.value;
    const parts = childElements(element).flatMap((child) => (child.name === 'annotation' ? [] : read(child, false)));
    return { kind: element.name, is, parts, namespace: isGlobal || form === 'qualified' ? target : '' };
  }
  return childElements(schema).map((element) => read(element, true));
}

export function outlineOf(schemas: SchemaText[]): Outline {
  const parts = schemas.flatMap(({ xml, namespace }) => withDocument(xml, ({ root }) => partsOf(root, namespace)));
  const globals = new Map<string, Part>();
  for (const part of parts.toReversed()) {
    const [kind, name = ''] = [part.kind.replace(/^(simple|complex)T/, 't'), part.is.name];
    globals.set(`${kind} ${fullName({ ...part, name })}`, part).set(`${kind} ${name}`, part);
  }
  const find = (kind: string, name?: string) => globals.get(`${kind} ${name}`);
  const shapes = new Map<Part, Shape>();

  function shapeOf(part: Part): Shape {
    let shape = shapes.get(part);
    if (shape) return shape;
    shape = {
      children: new Map(),
      attributes: new Map(),
      takesAnyChild: false,
      takesAnyAttribute: false,
      anyTextUpTo: Infinity,
    };
    const isUntyped = part.kind === 'element' && !part.parts.some(({ kind }) => kind.endsWith('Type'));
    if (isUntyped) {
      const head = find('element', part.is.substitutionGroup);
      addType(shape, part.is.type ?? head?.is.type ?? `${BUILT_IN}anyType`);
    } else for (const each of part.parts) add(shape, each, ONCE);
    shapes.set(part, shape);
    return shape;
  }

  function addType(shape: Shape, name = ''): void {
    if (name === `${BUILT_IN}anyType`) Object.assign(shape, { takesAnyChild: true, takesAnyAttribute: true });
    else if (name.startsWith(BUILT_IN)) shape.textType = localPart(name);
    else for (const part of find('type', name)?.parts ?? []) add(shape, part, ONCE);
  }

  function addElement(shape: Shape, part: Part, count: Count): void {
    const { name = '' } = part.is;
    if (!shape.children.has(name)) shape.children.set(name, declare(part, count.order ?? shape.children.size, count));
    const substitutes = parts.filter(({ is }) => is.substitutionGroup === fullName({ ...part, name }));
    for (const substitute of substitutes) addElement(shape, substitute, { ...count, isOptional: true });
  }

  function add(shape: Shape, part: Part, outer: Count): void {
    const { kind, is } = part;
    const count = {
      isOptional: outer.isOptional || is.minOccurs === '0' || kind === 'choice',
      repeats: outer.repeats || (is.maxOccurs ?? '1') !== '1',
      order: outer.order ?? (kind === 'choice' ? shape.children.size : undefined),
    };
    const meant = find(kind, is.ref) ?? part;
    if (kind === 'element') addElement(shape, meant, count);
    else if (kind === 'attribute') shape.attributes.set(meant.is.name ?? localPart(is.ref ?? ''), meant.namespace);
    else if (kind === 'any') shape.takesAnyChild = true;
    else if (kind === 'anyAttribute') shape.takesAnyAttribute = true;
    else if (kind === 'maxLength') shape.anyTextUpTo = Math.min(shape.anyTextUpTo, Number(is.value));
    else {
      if (RULES_ON_VALUES.includes(kind)) shape.anyTextUpTo = 0;
      if (is.base) addType(shape, is.base);
      // A restriction inherits attributes, and lists its children anew.
      if (kind === 'restriction') Object.assign(shape, { children: new Map(), takesAnyChild: false });
      for (const each of meant.parts) add(shape, each, count);
    }
  }

  const declare = (part: Part, order: number, count: Count): Declaration => ({
    name: part.is.name ?? '',
    namespace: part.namespace,
    ...count,
    order,
    shape: () => shapeOf(part),
  });

  return {
    element(name) {
      const part = find('element', name);
      return part && declare(part, 0, ONCE);
    },
    type(name) {
      const part = find('type', name);
      return part && shapeOf(part);
    },
  };
}

type Count = Pick<Declaration, 'isOptional' | 'repeats'> & { order?: number };
const ONCE: Count = { isOptional: false, repeats: false };
