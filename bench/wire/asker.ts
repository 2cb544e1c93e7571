// Asks agents for /healthz without a pause, from a process that does nothing else.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { get } from 'node:http';
import { fileURLToPath } from 'node:url';

const PROGRAM = fileURLToPath(import.meta.url);
const ASK_EVERY_MS = 20;

/** In milliseconds. */
async function ask(url: string): Promise<number> {
  const from = performance.now();
  const [response] = await once(get(`${url}/healthz`), 'response');
  if (response.statusCode !== 200) throw new Error(`/healthz answered ${response.statusCode}`);
  await once(response.resume(), 'end');
  return performance.now() - from;
}

async function askUntilTold(urls: string[]): Promise<number[]> {
  await Promise.all(urls.map(ask));
  const asked: Promise<number>[] = [];
  const asking = setInterval(() => asked.push(...urls.map(ask)), ASK_EVERY_MS);
  process.send?.('ready');
  await once(process, 'message');
  clearInterval(asking);
  return Promise.all(asked);
}

/** Gives a function that ends the asking, and gives every wait. */
export async function startAsking(urls: string[]): Promise<() => Promise<number[]>> {
  const asker = fork(PROGRAM, urls);
  const answer = async () => (await once(asker, 'message', { signal: AbortSignal.timeout(60_000) }))[0];
  // It must not keep a rig that has failed from ending.
  asker.unref();
  await answer();
  asker.channel?.unref();
  return () => {
    asker.channel?.ref();
    asker.send('stop');
    return answer().finally(() => asker.kill());
  };
}

if (process.argv[1] === PROGRAM) {
  process.on('disconnect', () => process.exit());
  process.send?.(await askUntilTold(process.argv.slice(2)));
}
