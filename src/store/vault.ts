import {
  createCipheriv,
  createDecipheriv,
  createSecretKey,
  type Decipher,
  hkdfSync,
  type KeyObject,
  randomBytes,
} from 'node:crypto';
import { moveInto } from '../bytes/discard.ts';
import { inSlices } from '../bytes/slices.ts';

/** Encrypts personal data and secrets before they reach the database. */
export interface Vault {
  seal(plain: Uint8Array): Buffer<ArrayBuffer>;
  open(sealed: Uint8Array): Buffer;
  /** The same two for a value that may be a scan: they hold nothing else up. It is opened in place. */
  sealInSlices(plain: Uint8Array): Promise<Buffer>;
  openInSlices(sealed: Buffer): Promise<Buffer>;
  sealJson(value: unknown): Buffer<ArrayBuffer>;
  openJson<T>(sealed: Uint8Array): T;
  /** How every value begins that is sealed with the present key. */
  prefix(): Buffer;
}

// A sealed value is: format version | key id | salt | nonce | ciphertext | tag. The tag covers the header too.
const CIPHER = 'aes-256-gcm';
const FORMAT_VERSION = 1;
const KEY_BYTES = 32;
const KEY_ID_BYTES = 4;
const SALT_BYTES = 12;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;
const SALT_START = 1 + KEY_ID_BYTES;
const NONCE_START = SALT_START + SALT_BYTES;
const HEADER_BYTES = NONCE_START + NONCE_BYTES;

/** A running process seals with a new key no later than this. */
export const REREAD_MS = 1000;

const derive = (key: KeyObject, salt: Uint8Array, purpose: string, bytes: number) =>
  Buffer.from(hkdfSync('sha256', key, salt, purpose, bytes));

const idOf = (key: KeyObject) => derive(key, Buffer.alloc(0), 'mnp-agent key id', KEY_ID_BYTES);

/** GCM with random nonces is safe for 2^32 values under one key. A key derived for each value lifts that limit. */
const valueKey = (key: KeyObject, header: Buffer) =>
  derive(key, header.subarray(SALT_START, NONCE_START), 'mnp-agent value key', KEY_BYTES);

/** GCM holds no bytes back, so its end gives none. */
function checkTag(decipher: Decipher): void {
  try {
    decipher.final();
  } catch {
    throw new Error('A sealed value is damaged: it fails its integrity check.');
  }
}

function keySetOf(keys: Buffer[]) {
  if (keys.some((key) => key.length !== KEY_BYTES)) throw new Error(`A data key must be ${KEY_BYTES} bytes long.`);
  const secrets = keys.map((key) => createSecretKey(key));
  const [sealing] = secrets;
  if (!sealing) throw new Error('No data key is set.');
  const byId = new Map(secrets.map((key) => [idOf(key).toString('hex'), key]));
  return { sealing, byId, prefix: Buffer.concat([Buffer.of(FORMAT_VERSION), idOf(sealing)]) };
}

/**
 * The first key seals and every key opens: to rotate, put a new key before the old ones. With `reread`, that needs no
 * restart.
 */
export function createVault(initialKeys: Buffer[], reread?: () => Buffer[]): Vault {
  let keys = keySetOf(initialKeys);
  let readAt = performance.now();

  function refresh(): void {
    if (!reread) return;
    readAt = performance.now();
    try {
      const next = keySetOf(reread());
      // Keys that share none with ours are another agent's, put here by mistake.
      if ([...keys.byId.keys()].some((id) => next.byId.has(id))) keys = next;
    } catch {
      // The keys at hand still serve, and the next start reports the file.
    }
  }

  function beginSealing() {
    if (performance.now() - readAt >= REREAD_MS) refresh();
    const header = Buffer.concat([keys.prefix, randomBytes(SALT_BYTES + NONCE_BYTES)]);
    const cipher = createCipheriv(CIPHER, valueKey(keys.sealing, header), header.subarray(NONCE_START)).setAAD(header);
    return { header, cipher };
  }

  function beginOpening(sealed: Uint8Array) {
    if (sealed.length < HEADER_BYTES + TAG_BYTES) throw new Error('A sealed value is damaged: it is too short.');
    const header = Buffer.from(sealed.subarray(0, HEADER_BYTES));
    if (header[0] !== FORMAT_VERSION) {
      throw new Error(`A sealed value has the unknown format ${header[0]}: it is damaged, or from a newer mnp-agent.`);
    }
    const keyId = header.toString('hex', 1, SALT_START);
    if (!keys.byId.has(keyId)) refresh();
    const key = keys.byId.get(keyId);
    if (!key) {
      const known = [...keys.byId.keys()].join(', ');
      throw new Error(`Wrong data key: the value was sealed with key ${keyId}, and the keys at hand are ${known}.`);
    }
    const decipher = createDecipheriv(CIPHER, valueKey(key, header), header.subarray(NONCE_START));
    decipher.setAAD(header).setAuthTag(sealed.subarray(-TAG_BYTES));
    return { decipher, content: sealed.subarray(HEADER_BYTES, -TAG_BYTES) };
  }

  const seal: Vault['seal'] = (plain) => {
    const { header, cipher } = beginSealing();
    return Buffer.concat([header, cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
  };

  const open: Vault['open'] = (sealed) => {
    const { decipher, content } = beginOpening(sealed);
    const plain = decipher.update(content);
    checkTag(decipher);
    return plain;
  };

  return {
    seal,
    open,
    async sealInSlices(plain) {
      const { header, cipher } = beginSealing();
      const sealed = Buffer.allocUnsafe(HEADER_BYTES + plain.length + TAG_BYTES);
      sealed.set(header);
      await inSlices(plain.length, (from, to) =>
        moveInto(sealed, HEADER_BYTES + from, cipher.update(plain.subarray(from, to))),
      );
      cipher.final();
      sealed.set(cipher.getAuthTag(), HEADER_BYTES + plain.length);
      return sealed;
    },
    async openInSlices(sealed) {
      const { decipher, content } = beginOpening(sealed);
      await inSlices(content.length, (from, to) =>
        moveInto(sealed, HEADER_BYTES + from, decipher.update(content.subarray(from, to))),
      );
      checkTag(decipher);
      return sealed.subarray(HEADER_BYTES, -TAG_BYTES);
    },
    prefix: () => keys.prefix,
    sealJson: (value) => seal(Buffer.from(JSON.stringify(value ?? null))),
    openJson(sealed) {
      const text = open(sealed).toString();
      try {
        return JSON.parse(text);
      } catch {
        // The parser's own error would quote the plain text.
        throw new Error('A sealed value does not hold JSON.');
      }
    },
  };
}

export const generateDataKey = (): string => randomBytes(KEY_BYTES).toString('base64');

/** Reads base64 keys separated by white space or commas. Its errors never quote the text. */
export function readDataKeys(text: string): Buffer[] {
  const words = text.split(/[\s,]+/).filter(Boolean);
  if (words.length === 0) throw new Error('No data key is set.');
  return words.map((word, index) => {
    if (!/^[A-Za-z0-9+/]{43}=?$/.test(word)) {
      throw new Error(
        `Data key ${index + 1} is not ${KEY_BYTES} bytes in base64 (44 characters, as from "openssl rand -base64 32").`,
      );
    }
    return Buffer.from(word, 'base64');
  });
}
