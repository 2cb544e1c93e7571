// A value's form on the wire, declared once for both ways. The readers trust the schema to have checked it.
import { fromNationalDigits, nationalDigits, type PhoneNumber } from '../../../rules/numbers.ts';
import { HOUR_MS } from '../../../rules/time.ts';
import type { WireContent, WireElement, WireValue } from '../wire.ts';

export interface Field<Value> {
  /** Its element's name, where that is not the field's own. */
  element?: string;
  find(parent: WireElement, name: string): Value;
  write: (value: Value) => WireContent[string];
}

/** A field that is exactly one element. */
export interface Form<Value, Written = WireValue> {
  find(parent: WireElement, name: string): Value;
  read(element: WireElement): Value;
  write: (value: Value) => Written;
}

export type Fields<Of> = { [Name in keyof Required<Of>]: Field<Of[Name]> };

export const form = <Value, Written>(read: (element: WireElement) => Value, write: (value: Value) => Written) =>
  ({ read, write, find: (parent, name) => read(parent.one(name)) }) satisfies Form<Value, Written>;

export const simple = <Value extends WireValue | undefined>(read: (element: WireElement) => Value) =>
  form(read, (value) => value);

/** `instead` stands for an element that is missing. */
export const lenient = <Value>({ read, write }: Form<Value, WireValue | undefined>, instead: Value): Field<Value> => ({
  find: (parent, name) => parent.all(name).map(read)[0] ?? instead,
  write: (value) => (value === undefined ? undefined : write(value)),
});

export const optional = <Value>(of: Form<Value>) => lenient(of as Form<Value | undefined>, undefined);

export const each = <Value>(element: string, { read, write }: Form<Value>): Field<Value[]> => ({
  element,
  find: (parent, name) => parent.all(name).map(read),
  write: (values) => values.map(write),
});

export function group<Of extends object>(fields: Fields<NoInfer<Of>>): Form<Of, WireContent> {
  const all = Object.entries(fields) as [keyof Of & string, Field<unknown>][];
  function read(parent: WireElement): Of {
    const values: Record<string, unknown> = {};
    for (const [name, { element = name, find }] of all) {
      const value = find(parent, element);
      if (value !== undefined) values[name] = value;
    }
    return values as Of;
  }
  function write(values: Of): WireContent {
    const content: WireContent = {};
    for (const [name, field] of all) content[field.element ?? name] = field.write(values[name]);
    return content;
  }
  return form(read, write);
}

export const text = simple((element) => element.text);
export const token = simple((element) => element.token);
/** Some toolkits add an offset to a date. */
export const date = simple((element) => element.token.slice(0, 10));
/** The schema allows "-0", and adding zero makes it plain. */
export const integer = simple((element) => Number(element.token) + 0);
export const boolean = simple((element) => element.token === 'true' || element.token === '1');

/** Written in Moscow time, for whoever reads the XML. */
export const instant = form(
  (element) => Date.parse(element.token),
  (at) => new Date(at + 3 * HOUR_MS).toISOString().replace(/(\.000)?Z$/, '+03:00'),
);

/** A number of another country keeps its plus, so that the schema refuses it. */
export const number = form(
  (element): PhoneNumber => fromNationalDigits(element.token),
  (phone) => (phone.startsWith('+7') ? nationalDigits(phone) : phone),
);
