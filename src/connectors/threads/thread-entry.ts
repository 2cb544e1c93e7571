// What a thread of threads.ts runs. An error ends the thread, and reaches the caller that way.
import { parentPort } from 'node:worker_threads';

parentPort?.on('message', async ({ moduleUrl, name, args }) => {
  const result = await (await import(moduleUrl))[name](...args);
  // Small Buffers share their memory, which cannot be handed over.
  const isScan = result instanceof Uint8Array && result.length > Buffer.poolSize;
  parentPort?.postMessage(result, isScan ? [result.buffer as ArrayBuffer] : []);
});
