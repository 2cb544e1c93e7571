// Runs a long computation, such as one on a 20 MB scan, away from the event loop.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import pLimit from 'p-limit';
import { joined } from '../../bytes/slices.ts';
import { withTimeout } from '../../engine/concurrency/timeout.ts';
import { LastingFault } from '../../engine/faults.ts';

const TIMEOUT_MS = 120_000;
const MAX_HEAP_MB = 512;
/** Starting a thread costs more than most work in it, but only its end gives back WebAssembly's memory. */
const IDLE_MS = 5000;

const inTurn = pLimit(2);
const idle = new Map<Worker, NodeJS.Timeout>();

/** A thread cannot load TypeScript, so it takes the build even when the tests run the source. */
const built = (url: string) => url.replace(/\/src\/((?:connectors|routing)\/[\w/-]+)\.ts$/, '/dist/$1.js');

function forget(thread: Worker): void {
  clearTimeout(idle.get(thread));
  idle.delete(thread);
}

function takeThread(): Worker {
  const [rested] = idle.keys();
  if (rested) {
    forget(rested);
    return rested;
  }
  const thread = new Worker(new URL('thread-entry.js', built(import.meta.url)), {
    resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB },
    execArgv: [],
  });
  return thread.on('error', () => forget(thread));
}

function end(thread: Worker): void {
  forget(thread);
  void thread.terminate();
}

/** Gives bytes that have crossed between threads their class back, without a copy. */
export const asBuffer = ({ buffer, byteOffset, length }: Uint8Array): Buffer => Buffer.from(buffer, byteOffset, length);

/** `postMessage` would copy bytes twice, and at one go. Here they are copied once, in slices, and handed over. */
async function post(thread: Worker, moduleUrl: string, name: string, given: unknown[]): Promise<void> {
  const args = await Promise.all(given.map((each) => (each instanceof Uint8Array ? joined([each]) : each)));
  const handedOver = args.flatMap((each) => (each instanceof Uint8Array ? (each.buffer as ArrayBuffer) : []));
  thread.postMessage({ moduleUrl, name, args }, handedOver);
}

/** Calls a function that the module at `moduleUrl` exports. Arguments and result are copied, and lose their classes. */
export function inThread<Args extends unknown[], Result>(
  moduleUrl: string,
  { name }: (...args: Args) => Result,
  ...args: Args
): Promise<Awaited<Result>> {
  return inTurn(async (): Promise<Awaited<Result>> => {
    const thread = takeThread();
    try {
      const answered = Promise.all([once(thread, 'message'), post(thread, built(moduleUrl), name, args)]);
      const [[result]] = await withTimeout(answered, TIMEOUT_MS, 'A worker thread');
      thread.unref();
      idle.set(thread, setTimeout(end, IDLE_MS, thread).unref());
      return result;
    } catch (error) {
      end(thread);
      const ranOutOfMemory = (error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY';
      throw ranOutOfMemory
        ? new LastingFault(`The input needs more than ${MAX_HEAP_MB} MB of memory`, { code: 'tooLarge' })
        : error;
    }
  });
}
