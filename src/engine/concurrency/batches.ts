// A round trip to the database costs more than the work that it carries, so callers who arrive together share one.
import { setImmediate as nextTurn, setTimeout as pause } from 'node:timers/promises';

const MAX_BATCH = 200;

/** A batch that waits for a lock holds up the next one for this long at most. */
const PATIENCE_MS = 250;

/** Short, since a sender with a few connections may be waiting for each answer. */
const GATHER_MS = 8;
const GATHER_MS_FOR_EACH_CALLER = 5;

/**
 * Resolves when the batch after this one may start. Under load, batches that follow at once stay small, and their fixed
 * cost takes the time that was saved. So the next one gathers for longer the larger the crowd, and a lone caller never waits.
 */
export function gathering(crowd: number, startedAt: number, gatherMs: number): Promise<void> {
  const leftMs = startedAt + Math.min(gatherMs, (crowd - 1) * GATHER_MS_FOR_EACH_CALLER) - performance.now();
  return leftMs >= 1 ? pause(leftMs) : nextTurn();
}

interface Waiter<Item, Result> {
  item: Item;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/**
 * A batch is whatever has arrived since the last one began. `runAll` is all or nothing, and answers in the order of its
 * items. When it fails, each item is run alone, so that a bad one fails only itself.
 */
export function inBatches<Item, Result>(
  runAll: (items: Item[]) => Promise<Result[]>,
  gatherMs = GATHER_MS,
): (item: Item) => Promise<Result> {
  const waiting: Waiter<Item, Result>[] = [];
  let isRunning = false;

  async function run(batch: Waiter<Item, Result>[]): Promise<void> {
    try {
      const results = await runAll(batch.map(({ item }) => item));
      for (const [index, { resolve }] of batch.entries()) resolve(results[index] as Result);
    } catch (error) {
      if (batch.length === 1) batch[0]?.reject(error);
      else await Promise.all(batch.map((waiter) => run([waiter])));
    }
  }

  function runNext(): void {
    isRunning = waiting.length > 0;
    if (!isRunning) return;
    const [batch, startedAt] = [waiting.splice(0, MAX_BATCH), performance.now()];
    let hasMovedOn = false;
    const moveOn = () => {
      if (!hasMovedOn) void gathering(batch.length, startedAt, gatherMs).then(runNext);
      hasMovedOn = true;
      clearTimeout(patience);
    };
    const patience = setTimeout(moveOn, PATIENCE_MS);
    void run(batch).then(moveOn);
  }

  return (item) =>
    new Promise((resolve, reject) => {
      waiting.push({ item, resolve, reject });
      if (!isRunning) setImmediate(runNext);
      isRunning = true;
    });
}
