import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { LastingFault, PassingFault } from '../../../engine/faults.ts';
import { readCopy, writeCopy } from '../copies.ts';
import { defaultCodec } from '../default/default-codec.ts';
import { createSecrets, isSameSecret, keepSecretsOf } from '../secrets.ts';
import { loadContract } from '../soap/contract.ts';
import { InvalidMessage } from '../wire.ts';
import type { Codec, CodecKit } from './codec.ts';
import { createInnerXml } from './inner-xml.ts';

export interface CodecOptions {
  /** What the codec finds in `kit.settings`. */
  settings?: Record<string, string>;
  /** Whether `kit.xml` passes over what its schema does not know. */
  lenient?: boolean;
}

const FUNCTIONS = ['encode', 'decode', 'encodeAcknowledgement', 'decodeAcknowledgement'] as const;

/** The default export of the module at `path`: a `Codec` or a `CodecFactory`. Without a path, our own codec. */
export async function loadCodec(path?: string, { settings = {}, lenient = false }: CodecOptions = {}): Promise<Codec> {
  if (path === undefined) return defaultCodec;
  const file = resolve(path);
  const beside = (name: string) => resolve(dirname(file), name);
  const secrets = createSecrets(Object.values(settings).map(String));
  const kit: CodecKit = {
    ...{ InvalidMessage, LastingFault, PassingFault, defaultCodec, settings, isSameSecret, readCopy, writeCopy },
    hide: secrets.add,
    xml: (xsdPath) => createInnerXml(xsdPath && beside(xsdPath), lenient),
  };
  try {
    if (!existsSync(file)) throw new Error('there is no such file');
    const { default: exported } = await import(pathToFileURL(file).href);
    const codec = checked(typeof exported === 'function' ? await exported(kit) : exported);
    const wsdlOf = (name: string) => loadContract(beside(name)).path;
    // Not a copy, which would lose the methods of a class.
    const loaded: Codec = Object.create(codec, {
      wsdlPath: { value: wsdlOf(codec.wsdlPath) },
      incomingWsdlPath: { value: codec.incomingWsdlPath && wsdlOf(codec.incomingWsdlPath) },
      examples: { value: codec.examples?.map((example) => ({ ...example, file: beside(example.file) })) },
    });
    keepSecretsOf(loaded, secrets);
    return loaded;
  } catch (error) {
    const why = error instanceof Error ? error.message.trim() : String(error);
    throw new Error(`The codec ${file} cannot be used: ${secrets.hideIn(why)}`);
  }
}

function checked(codec: Partial<Codec> | undefined): Codec {
  if (!codec) throw new Error('its default export must be a codec, or a function that returns one');
  const missing: string[] = FUNCTIONS.filter((name) => typeof codec[name] !== 'function');
  if (typeof codec.wsdlPath !== 'string') missing.unshift('wsdlPath');
  if (missing.length > 0) throw new Error(`it lacks ${missing.join(', ')}`);
  if (![undefined, '1.1', '1.2'].includes(codec.soapVersion)) throw new Error("soapVersion must be '1.1' or '1.2'");
  for (const name of ['unsupported', 'understoodHeaders', 'examples'] as const) {
    if (!Array.isArray(codec[name] ?? [])) throw new Error(`${name} must be a list`);
  }
  const { batch } = codec;
  if (batch && !(batch.maxMessages >= 1 && typeof batch.keyOf === 'function' && typeof batch.encode === 'function')) {
    throw new Error('batch must have maxMessages, keyOf and encode');
  }
  return codec as Codec;
}
