// Java and C# clients write every field of their class, and forms send every input. What they have no value for comes
// as null or as a blank, and means what leaving it out means.

import { z } from 'zod';
import { isRecord } from '../../rules/fields.ts';

export const isBlank = (value: unknown): boolean =>
  value === null ||
  value === undefined ||
  (typeof value === 'string' && !/[^\s\p{Default_Ignorable_Code_Point}]/u.test(value));

const isHollow = (value: unknown): boolean =>
  isRecord(value) && !Buffer.isBuffer(value) ? Object.values(value).every(isHollow) : isBlank(value);

/** An object of blanks is absent too, unless it is valid as it stands: `procurement: {id: null}` says something. */
function isAbsent(field: z.core.$ZodType | undefined, value: unknown): boolean {
  if (!isHollow(value)) return false;
  if (!field) return true;
  if (!z.safeParse(field, undefined).success) return false;
  // A field that has null among its values, such as a limit that is lifted, keeps it.
  if (value === null) return z.safeParse(field, null).data !== null;
  return isBlank(value) || !z.safeParse(field, withoutBlanks(field, value)).success;
}

function withoutBlankFields({ shape }: z.ZodObject, given: Record<string, unknown>): object {
  return Object.fromEntries(
    Object.entries(given).flatMap(([key, value]) => {
      const field = Object.hasOwn(shape, key) ? shape[key] : undefined;
      return isAbsent(field, value) ? [] : [[key, field ? withoutBlanks(field, value) : value]];
    }),
  );
}

function optionFor(union: z.ZodDiscriminatedUnion, given: Record<string, unknown>) {
  const key = union.def.discriminator;
  return union.options.find(
    (option) => option instanceof z.ZodObject && z.safeParse(option.shape[key], given[key]).success,
  );
}

/** Leaves out the blank fields that `schema` does not require. A required one stays, for its own rule to judge. */
export function withoutBlanks(schema: z.core.$ZodType | undefined, value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (schema instanceof z.ZodPipe)
    return withoutBlanks(schema.in instanceof z.core.$ZodTransform ? schema.out : schema.in, value);
  if (schema instanceof z.ZodArray)
    return Array.isArray(value) ? value.map((item) => withoutBlanks(schema.element, item)) : value;
  if (schema instanceof z.ZodObject) return isRecord(value) ? withoutBlankFields(schema, value) : value;
  if (schema instanceof z.ZodDiscriminatedUnion)
    return isRecord(value) ? withoutBlanks(optionFor(schema, value), value) : value;
  const { innerType } = Object(schema?._zod.def);
  return innerType ? withoutBlanks(innerType, value) : value;
}
