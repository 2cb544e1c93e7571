// A port-in as the CRM sends it (Appendix 5).
import { z } from 'zod';
import { subscriberProfile } from '../../connectors/hlr/profile.ts';
import {
  APPLICATION_DOCUMENT_KINDS,
  CONSENTS,
  DOCUMENT_KINDS,
  type DocumentCopy,
  type DocumentKind,
} from '../../rules/application.ts';
import { coded } from '../../rules/errors/catalogue.ts';
import { says } from '../../rules/errors/schema-messages.ts';
import { iccid, imsi, operatorCode, refuseRepeats, regionCode } from '../../rules/fields.ts';
import { isBlank } from '../http/blanks.ts';
import { decodeBase64 } from './base64.ts';
import { instant, localDate, mncCode, optional, phoneNumber, text } from './fields.ts';
import { signatory, subscriber } from './subscriber.ts';

export const MAX_NUMBERS = 10_000;
const MEBIBYTE = 1024 * 1024;
const MAX_DOCUMENT_BYTES = 20 * MEBIBYTE;
const MAX_DOCUMENTS_BYTES = 30 * MEBIBYTE;
const MAX_DOCUMENTS = 20;

/** The body's reader gives a form's file, or a long run of base64, as bytes already. */
const content = z
  .unknown()
  .transform((given, context): Uint8Array => {
    if (typeof given !== 'string' && !Buffer.isBuffer(given)) {
      context.addIssue({ code: 'invalid_type', expected: 'string', input: given });
      return z.NEVER;
    }
    const bytes = typeof given === 'string' ? (decodeBase64(given) ?? Buffer.alloc(0)) : given;
    if (bytes.length === 0)
      context.addIssue({ code: 'custom', message: String(given).trim() ? says('notBase64') : says('fileEmpty') });
    if (bytes.length > MAX_DOCUMENT_BYTES)
      context.addIssue({ code: 'custom', message: says('fileTooLarge', { mebibytes: MAX_DOCUMENT_BYTES / MEBIBYTE }) });
    // A plain view: a Buffer would turn itself into a list of numbers for JSON.
    return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  })
  .meta({ contentEncoding: 'base64', type: 'string' });

/** A CRM with a slot for each kind of document sends the unused ones with neither a name nor content. */
const withoutEmptySlots = (files: unknown) =>
  Array.isArray(files) ? files.filter((file) => !isEmptySlot(file)) : files;

const isEmptySlot = (file: unknown): boolean =>
  typeof file === 'object' && Object.entries(file ?? {}).every(([field, value]) => field === 'kind' || isBlank(value));

export const fitTogether = (files: DocumentCopy[]): boolean =>
  files.reduce((bytes, file) => bytes + file.content.length, 0) <= MAX_DOCUMENTS_BYTES;

export const TOO_LARGE = coded('filesTooLarge', { mebibytes: MAX_DOCUMENTS_BYTES / MEBIBYTE });

const documentsOfKind = (kind: z.ZodType<DocumentKind>) =>
  z
    .preprocess(
      withoutEmptySlots,
      z.array(z.strictObject({ kind, fileName: text(255), contentBase64: content })).max(MAX_DOCUMENTS),
    )
    .transform((files): DocumentCopy[] =>
      files.map(({ contentBase64, ...file }) => ({ ...file, content: contentBase64 })),
    )
    .refine(fitTogether, says('filesTooLarge', { mebibytes: MAX_DOCUMENTS_BYTES / MEBIBYTE }));

export const applicationDocuments = documentsOfKind(z.enum(APPLICATION_DOCUMENT_KINDS));

/** Copies of the subscriber's request to cancel or to reverse. They are filed under that kind, whatever they are called. */
export const requestCopies = (kind: 'cancellation' | 'reversal') =>
  documentsOfKind(
    z
      .enum(DOCUMENT_KINDS)
      .optional()
      .transform(() => kind),
  ).optional();

const numberEntry = z.strictObject({
  number: phoneNumber,
  imsi: optional(imsi),
  iccid: optional(iccid).describe('It can stand in place of the IMSI only where a host provisions for us'),
  profile: subscriberProfile.nullish(),
});

export const numberEntries = z
  .array(z.preprocess((entry) => (typeof entry === 'string' ? { number: entry } : entry), numberEntry))
  .min(1)
  .max(MAX_NUMBERS)
  .superRefine((entries, context) => {
    for (const field of ['number', 'imsi', 'iccid'] as const) {
      const values = entries.map((entry) => entry[field]);
      refuseRepeats(values, context, field);
    }
  });

const procurement = z.strictObject({ id: optional(text(100)) }).describe('A port under Rule 154');

export const portInFields = z.strictObject({
  externalId: text(100).optional().describe("The CRM's own id"),
  numbers: numberEntries,
  profile: subscriberProfile.nullish().describe('For each number that has none of its own'),
  subscriber,
  representative: signatory.optional(),
  consents: z.array(z.enum(CONSENTS)).max(CONSENTS.length).optional(),
  applicationDate: localDate,
  contractDate: localDate.optional().describe("By default, the application's date"),
  portAt: instant.optional().describe('By default, the earliest'),
  shortTrack: z.boolean().optional().describe("A business that asks for a person's deadlines (Rule 153)"),
  procurement: procurement.optional(),
  donor: operatorCode.optional().describe('By default, found from the numbers'),
  region: regionCode.optional().describe("By default, the numbers' own. Another needs law.portsBetweenRegions"),
  mnc: mncCode.optional().describe("The MNC of ours to route the numbers by. By default, the region's in the settings"),
  documents: applicationDocuments.optional(),
});

export const portInRequest = portInFields
  .transform(({ profile, ...request }) => ({
    ...request,
    numbers: profile
      ? request.numbers.map((entry) => ({ ...entry, profile: entry.profile ?? profile }))
      : request.numbers,
  }))
  .meta({ id: 'PortInRequest' });
export const portabilityQuestion = portInFields
  .partial({ subscriber: true, applicationDate: true })
  .meta({ id: 'PortabilityQuestion' });

export type PortInRequest = z.output<typeof portInRequest>;
export type PortabilityQuestion = z.output<typeof portabilityQuestion>;
