// A scan travels as bytes. Codecs know it as a field of base64, and that text is made only if one of them reads it.
import { LONG_RUN } from './base64.ts';

const scans = new WeakMap<object, { field: string; bytes: Buffer }>();

/** Gives `owner` a field that reads as these bytes in base64, and is an ordinary one in every other way. */
export function withScan<Owner extends object, Field extends string>(owner: Owner, field: Field, bytes: Buffer) {
  let text: string | undefined;
  if (bytes.length < LONG_RUN)
    return Object.assign(owner, { [field]: bytes.toString('base64') } as Record<Field, string>);
  scans.set(owner, { field, bytes });
  return Object.defineProperty(owner, field, {
    enumerable: true,
    configurable: true,
    get: () => (text ??= bytes.toString('base64')),
    set(value) {
      scans.delete(owner);
      Object.defineProperty(owner, field, { value, writable: true });
    },
  }) as Owner & Record<Field, string>;
}

/** The bytes behind that field, if `withScan` made it. */
export function scanIn(owner: object, field: string): Buffer | undefined {
  const scan = scans.get(owner);
  return scan?.field === field ? scan.bytes : undefined;
}
