// What a thread of threads.ts runs. An error ends the thread, and reaches the caller that way.
import { parentPort } from 'node:worker_threads';
import { collectGarbage } from '../../bytes/collect-garbage.ts';

/** Work on this much leaves several times as much behind, and a thread that rests never collects it. */
const BYTES_WORTH_COLLECTING = 4 * 1024 * 1024;

const bytesIn = (value: unknown): number => (value instanceof Uint8Array ? value.length : 0);
const isLarge = (value: unknown): boolean => bytesIn(value) > BYTES_WORTH_COLLECTING;

parentPort?.on('message', async ({ moduleUrl, name, args }) => {
  const result = await (await import(moduleUrl))[name](...args);
  // A small Buffer shares its memory, which cannot be handed over.
  parentPort?.postMessage(result, bytesIn(result) > Buffer.poolSize ? [result.buffer] : []);
  if (args.some(isLarge)) setImmediate(() => collectGarbage());
});
