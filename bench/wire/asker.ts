// Asks agents for /healthz without a pause, from a process that does nothing else.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { get } from 'node:http';
import { fileURLToPath } from 'node:url';

const PROGRAM = fileURLToPath(import.meta.url);
const ASK_EVERY_MS = 20;
const TICK_MS = 5;

interface Span {
  from: number;
  to: number;
}

interface Waits {
  /** Less the time in which the asker itself stood still, as when the rig had taken the cores. */
  waitsMs: number[];
  wholeWaitsMs: number[];
}

const overlapMs = (a: Span, b: Span) => Math.max(0, Math.min(a.to, b.to) - Math.max(a.from, b.from));

async function ask(url: string): Promise<Span> {
  const from = performance.now();
  const [response] = await once(get(`${url}/healthz`), 'response');
  if (response.statusCode !== 200) throw new Error(`/healthz answered ${response.statusCode}`);
  await once(response.resume(), 'end');
  return { from, to: performance.now() };
}

async function askUntilTold(urls: string[]): Promise<Waits> {
  await Promise.all(urls.map(ask));
  const stalls: Span[] = [];
  let dueAt = performance.now() + TICK_MS;
  setInterval(() => {
    const now = performance.now();
    if (now - dueAt > TICK_MS) stalls.push({ from: dueAt, to: now });
    dueAt = now + TICK_MS;
  }, TICK_MS);
  const asked: Promise<Span>[] = [];
  const asking = setInterval(() => asked.push(...urls.map(ask)), ASK_EVERY_MS);
  process.send?.('ready');
  await once(process, 'message');
  clearInterval(asking);
  const waits = await Promise.all(asked);
  return {
    waitsMs: waits.map((wait) => stalls.reduce((ms, stall) => ms - overlapMs(wait, stall), wait.to - wait.from)),
    wholeWaitsMs: waits.map(({ from, to }) => to - from),
  };
}

/** Gives a function that ends the asking. */
export async function startAsking(urls: string[]): Promise<() => Promise<Waits>> {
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
