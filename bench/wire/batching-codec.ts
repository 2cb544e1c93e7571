// Our own messages, with up to 100 of a cut-over's in an envelope. It is the same both ways, so the simulated CDB uses it too.
import { fileURLToPath } from 'node:url';
import type { Codec } from '../../dist/connectors/cdb/codec/codec.js';
import { defaultCodec } from '../../dist/connectors/cdb/default/default-codec.js';
import type { Message } from '../../dist/rules/messages.js';

const encode = (messages: Message[]) => ({
  operation: 'Deliver',
  content: { message: messages.map((message) => defaultCodec.encode(message).content) },
});

export default {
  wsdlPath: fileURLToPath(new URL('../../bench/wire/batching.wsdl', import.meta.url)),
  encode: (message) => encode([message]),
  batch: { maxMessages: 100, keyOf: (message) => ('number' in message ? 'cutOver' : undefined), encode },
  decode: (input, operation) => input.children.map((message) => defaultCodec.decode(message, operation)),
  encodeAcknowledgement: defaultCodec.encodeAcknowledgement,
  // One acknowledgement stands for the whole envelope.
  decodeAcknowledgement: () => ({}),
} satisfies Codec;
