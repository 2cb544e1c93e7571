import * as openpgp from 'openpgp';
import { turnsForLarge } from '../../bytes/turns.ts';
import { inThread } from '../threads/threads.ts';
import { generateKeyPair, readKeyPair, readPublicKey, recognises, usableFrom } from './openpgp-keys.ts';
import { parsedOnce } from './parsed-keys.ts';
import {
  type KeyPair,
  MAX_BYTES_IN_PLACE,
  MAX_PARTIES,
  MAX_SIGNED_BYTES,
  type Opened,
  type OpeningFailure,
  type Provider,
  type PublicKey,
} from './provider.ts';

/** OpenPGP.js encrypts a whole copy in nine times its size of memory, and a stream in five. Shorter pieces are slow. */
const MAX_BYTES_UNSTREAMED = 4 * 1024 * 1024;
const STREAM_PIECE_BYTES = 1024 * 1024;

/** Many scans at once would only share the event loop, each with its buffers. A small copy mostly waits for WebCrypto. */
const MAX_BYTES_OUT_OF_TURN = 256 * 1024;
const inPlace = turnsForLarge(MAX_BYTES_OUT_OF_TURN, 2);

const parsePublic = parsedOnce(({ publicKey }: PublicKey) => openpgp.readKey({ armoredKey: publicKey }));
const parsePrivate = parsedOnce(({ privateKey }: KeyPair) => openpgp.readPrivateKey({ binaryKey: privateKey }));

export const openPgpProvider: Provider = {
  recognises,
  generate: generateKeyPair,
  readKeyPair,
  readPublicKey,

  encrypt: (content, ...keys) =>
    content.length > MAX_BYTES_IN_PLACE
      ? inThread(import.meta.url, seal, content, ...keys)
      : inPlace(content.length, () => seal(content, ...keys)),

  async decrypt(content, ours, senders) {
    // A small message may hold a large copy, compressed.
    const opened =
      content.length > MAX_BYTES_IN_PLACE
        ? 'tooLarge'
        : await inPlace(content.length, () => open(content, ours, senders, MAX_BYTES_IN_PLACE));
    return opened === 'tooLarge' ? inThread(import.meta.url, open, content, ours, senders, MAX_SIGNED_BYTES) : opened;
  },
};

export async function seal(content: Uint8Array, recipient: PublicKey, signer: KeyPair): Promise<Uint8Array> {
  const [encryptionKeys, signingKeys] = await Promise.all([parsePublic(recipient), parsePrivate(signer)]);
  const how = { encryptionKeys, signingKeys, date: usableFrom(encryptionKeys, signingKeys), format: 'binary' } as const;
  if (content.length <= MAX_BYTES_UNSTREAMED)
    return openpgp.encrypt({ ...how, message: await openpgp.createMessage({ binary: content }) });
  const message = await openpgp.createMessage({ binary: streamOf(content) });
  const pieces = [];
  for await (const piece of await openpgp.encrypt({ ...how, message })) pieces.push(piece);
  return Buffer.concat(pieces);
}

function streamOf(content: Uint8Array): ReadableStream<Uint8Array> {
  return new ReadableStream({
    start(stream) {
      for (let at = 0; at < content.length; at += STREAM_PIECE_BYTES)
        stream.enqueue(content.subarray(at, at + STREAM_PIECE_BYTES));
      stream.close();
    },
  });
}

export async function open(content: Uint8Array, ours: KeyPair[], senders: PublicKey[], maxBytes: number) {
  const decryptionKeys = await Promise.all(ours.map(parsePrivate));
  const verificationKeys = await Promise.all(senders.map(parsePublic));
  const config = {
    maxDecompressedMessageSize: maxBytes,
    // Extending a key's life replaces its self-signature with one that is younger than the copies it has signed.
    allowInsecureVerificationWithReformattedKeys: true,
  };
  return decryptAndVerify(content, { decryptionKeys, verificationKeys, config }).catch(
    (error): Opened => causeOf(error) ?? 'unreadable',
  );
}

/** OpenPGP.js tells its failures apart only in words. The tests against GnuPG pin them. */
const CAUSES: [RegExp, OpeningFailure][] = [
  [/decompressed (message )?size/i, 'tooLarge'],
  [/Insecure (message )?hash algorithm/, 'weakDigest'],
  [/non-preferred symmetric algorithm|Unsupported cipher|decrypting message: Invalid enum value/, 'oldCipher'],
  [/Message is not authenticated/, 'noIntegrity'],
];

const causeOf = ({ message }: Error) => CAUSES.find(([words]) => words.test(message))?.[1];

interface Opening {
  decryptionKeys: openpgp.PrivateKey[];
  verificationKeys: openpgp.Key[];
  config: openpgp.PartialConfig;
}

async function decryptAndVerify(content: Uint8Array, opening: Opening): Promise<Opened> {
  if (isClearSigned(content)) return 'notEncrypted';
  const message = await readMessage(content, opening.config);
  const recipients = message.getEncryptionKeyIDs();
  if (recipients.length === 0)
    return message.packets.findPacket(openpgp.enums.packet.symEncryptedSessionKey) ? 'passwordOnly' : 'notEncrypted';
  if (recipients.length > MAX_PARTIES) return 'unreadable';
  if (!recipients.some((id) => holds(opening.decryptionKeys, id))) return 'notForUs';

  // With null, which the types omit, the signer's key is judged as of the signature: a stored copy opens for ever.
  const date = null as unknown as Date;
  const { verificationKeys, config } = opening;
  const outer = await openpgp.decrypt({ ...opening, message, date, format: 'binary' });
  if (outer.signatures.length === 0 && isClearSigned(outer.data)) return 'signedAsText';
  // `gpg --sign` and then `gpg --encrypt` put a whole signed message where the copy would be.
  const verifyInner = async () =>
    openpgp.verify({
      message: await readMessage(outer.data, config),
      verificationKeys,
      config,
      date,
      format: 'binary',
    });
  const opened =
    outer.signatures.length > 0 ? outer : await verifyInner().catch((error) => causeOf(error) ?? 'unsigned');
  if (typeof opened === 'string') return opened;
  const { data, signatures } = opened;
  if (signatures.length === 0) return 'unsigned';
  const bySender = signatures.filter(({ keyID }) => holds(verificationKeys, keyID));
  if (bySender.length === 0) return 'unknownSigner';
  return Promise.any(bySender.map(({ verified }) => verified)).then(
    () => data,
    ({ errors }: AggregateError) => causeOf(errors[0]) ?? 'badSignature',
  );
}

const isClearSigned = (content: Uint8Array): boolean =>
  Buffer.from(content.subarray(0, 64)).includes('-----BEGIN PGP SIGNED MESSAGE-----');

/** We send binary messages, and take armored ones too. */
function readMessage(
  content: Uint8Array,
  config: openpgp.PartialConfig,
): Promise<openpgp.Message<Uint8Array | string>> {
  const isArmored = Buffer.from(content.subarray(0, 64)).includes('-----BEGIN PGP MESSAGE-----');
  return isArmored
    ? openpgp.readMessage({ armoredMessage: Buffer.from(content).toString(), config })
    : openpgp.readMessage({ binaryMessage: content, config });
}

/** The id of a hidden recipient matches any key. */
const holds = (keys: openpgp.Key[], id: openpgp.KeyID): boolean => keys.some((key) => key.getKeys(id).length > 0);
