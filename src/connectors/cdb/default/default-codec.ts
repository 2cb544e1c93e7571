import { fileURLToPath } from 'node:url';
import { type Acknowledgement, type Header, nameOf, type Slot } from '../../../rules/messages.ts';
import type { SymmetricCodec } from '../codec/codec.ts';
import { form, group, instant, integer, optional, token } from './forms.ts';
import { readBody, writeParameters } from './parameters.ts';

const header = group<Omit<Header, 'answers'>>({
  messageId: token,
  from: token,
  to: token,
  sentAt: instant,
  npId: optional(token),
  inReplyTo: optional(token),
});

const slot = group<Slot>({ startsAt: instant, freeNumbers: optional(integer) });
const slots = form(
  ({ children }) => children.map(slot.read),
  (all) => ({ slot: all.map(slot.write) }),
);
const acknowledgement = group<Pick<Acknowledgement, 'messageId' | 'slots'>>({
  messageId: token,
  slots: optional(slots),
});

/** The codec for our own WSDL, which is written from Appendix 2. The real CDB's is not public. */
export const defaultCodec: SymmetricCodec = {
  wsdlPath: fileURLToPath(new URL('../../../../wsdl/cdb.wsdl', import.meta.url)),
  // Node 20 takes ten times as long over a literal that adds fields after a leading spread.
  encode: (message) => ({
    operation: 'Deliver',
    content: Object.assign(header.write(message), { type: nameOf(message) }, writeParameters(message)),
  }),
  decode: (input) => Object.assign(header.read(input), readBody(input)),
  encodeAcknowledgement: acknowledgement.write,
  decodeAcknowledgement: acknowledgement.read,
};
