// The application of Appendix 5 and its copies. Reading is lenient: the donor's identity check judges the fields.
import { DateTime } from 'luxon';
import {
  type Address,
  type Application,
  CONSENTS,
  DOCUMENT_KINDS,
  type EncryptedCopy,
  type IdentityDocument,
  type Representative,
  type Subscriber,
} from '../../../rules/application.ts';
import { readCopy, writeCopy } from '../copies.ts';
import { each, type Form, form, group, lenient, optional, simple, text } from './forms.ts';

const [given, needed] = [optional(text), lenient(text, '')];

/** Takes `2015-06-30` and `30.06.2015`. No check rests on this date, so one that cannot be read is left out. */
const anyDate = simple(({ token }) => {
  const date = token.replace(/^(\d\d)\.(\d\d)\.(\d{4})/, '$3-$2-$1').match(/^\d{4}-\d\d-\d\d/)?.[0];
  return date && DateTime.fromISO(date, { zone: 'utc' }).isValid ? date : undefined;
});

const issuedOn = lenient(anyDate, undefined);
const names = { lastName: needed, firstName: needed, middleName: given };
const document = group<IdentityDocument>({ name: given, series: given, number: needed, issuedBy: given, issuedOn });
const address = optional(
  group<Address>({
    region: given,
    district: given,
    city: given,
    street: given,
    house: given,
    building: given,
    flat: given,
  }),
);

const KINDS: { [Kind in Subscriber['kind']]: Form<Omit<Extract<Subscriber, { kind: Kind }>, 'kind'>> } = {
  person: group({ ...names, document: lenient(document, { number: '' }), address }),
  entrepreneur: group({ ...names, document: optional(document), address, inn: needed, registration: given }),
  organization: group({ name: needed, shortName: given, inn: given, address }),
};

const subscriber = form(
  (parent) => {
    const kind = (['person', 'entrepreneur'] as const).find((name) => parent.optional(name)) ?? 'organization';
    return { kind, ...KINDS[kind].find(parent, kind) } as Subscriber;
  },
  (fields) => ({ [fields.kind]: KINDS[fields.kind].write(fields as never) }),
);

const consents = form(
  ({ children }) => children.flatMap(({ token }) => CONSENTS.filter((consent) => consent === token)),
  (consent) => ({ consent }),
);

const authority = optional(group<NonNullable<Representative['authority']>>({ name: needed, issuedOn }));

export const application = group<Application>({
  subscriber,
  representative: optional(group<Representative>({ ...names, position: given, authority })),
  consents: optional(consents),
});

const kind = simple(({ token }) => DOCUMENT_KINDS.find((known) => known === token) ?? 'other');
const file = group<Omit<EncryptedCopy, 'contentBase64'>>({ kind, fileName: text });

export const documents = each(
  'copy',
  form(
    (element) => readCopy(element.one('content'), file.read(element)),
    (copy) => writeCopy(copy, file.write(copy), 'content'),
  ),
);
