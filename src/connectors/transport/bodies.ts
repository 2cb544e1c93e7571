// Reads the bodies of one listener's requests, within a budget of bytes in flight.

import type { IncomingMessage } from 'node:http';
import type { Readable, Transform } from 'node:stream';
import zlib from 'node:zlib';
import { discard, moveInto } from '../../bytes/discard.ts';
import { pacing } from '../../bytes/slices.ts';
import { type CodedError, coded } from '../../rules/errors/catalogue.ts';

const MEBIBYTE = 1024 * 1024;
const SMALL_BODY_BYTES = MEBIBYTE;
/** Each time that this much arrives, the sender gets `stallMs` more. */
const PROGRESS_BYTES = 16 * 1024;
const RETRY_AFTER_SECONDS = 5;

const BUDGET = {
  /** Two of the largest. On its way a body takes several times its size. */
  anyBytes: 96 * MEBIBYTE,
  /** For small bodies alone, so that scans cannot keep out a cut-over's message. */
  smallBytes: 16 * MEBIBYTE,
  stallMs: 20_000,
};
export type BodyBudget = typeof BUDGET;

export class BodyRefusal extends Error {
  readonly status: 400 | 408 | 413 | 503;
  readonly error: CodedError;
  /** For the answer. */
  readonly headers: Record<string, string>;

  constructor(status: BodyRefusal['status'], error: CodedError, headers: Record<string, string> = {}) {
    super(error.message);
    this.status = status;
    this.error = error;
    this.headers = headers;
  }
}

const broken = () => new BodyRefusal(400, coded('bodyBroken'));
const stalled = () => new BodyRefusal(408, coded('bodyTooSlow'), { Connection: 'close' });
const tooLarge = (limit: number) =>
  new BodyRefusal(
    413,
    coded('bodyTooLarge', { limit: limit % MEBIBYTE ? `${limit} bytes` : `${limit / MEBIBYTE} MiB` }),
  );
const noRoom = () =>
  new BodyRefusal(503, coded('tooManyLargeBodies'), {
    'Retry-After': String(RETRY_AFTER_SECONDS),
  });

const DECODERS = new Map<string, (() => Transform) | undefined>([
  ['gzip', zlib.createGunzip],
  ['deflate', zlib.createInflate],
  ['br', zlib.createBrotliDecompress],
  // From Node 22.15.
  ['zstd', Reflect.get(zlib, 'createZstdDecompress')],
]);

/** Gives each chunk to `take` up to the end, which is also the end of waiting if `take` throws or the sender stops. */
function follow(request: IncomingMessage, source: Readable, stallMs: number, take: (chunk: Buffer) => void) {
  let sinceProgress = 0;
  return new Promise<void>((resolve, reject) => {
    const timer = setTimeout(() => end(stalled()), stallMs);
    const onClose = () => request.complete || end(broken());
    function onData(chunk: Buffer): void {
      sinceProgress += chunk.length;
      if (sinceProgress >= PROGRESS_BYTES) {
        sinceProgress = 0;
        timer.refresh();
      }
      try {
        take(chunk);
      } catch (error) {
        end(error);
      }
    }
    function end(error?: unknown): void {
      clearTimeout(timer);
      source.off('data', onData);
      request.off('close', onClose);
      if (error) reject(error);
      else resolve();
    }
    request.on('close', onClose);
    source
      .on('error', () => end(broken()))
      .on('end', end)
      .on('data', onData)
      .resume();
    if (request.destroyed) end(broken());
  });
}

/** `hold` hears of the body's size whenever that grows, and throws to refuse it. */
async function readWhole(request: IncomingMessage, stallMs: number, hold: (bytes: number) => void): Promise<Buffer> {
  const { 'content-encoding': encoding, 'content-length': length, 'transfer-encoding': chunked } = request.headers;
  if (!chunked && !Number(length)) return Buffer.alloc(0);
  const isPlain = !encoding || encoding.toLowerCase() === 'identity';
  const decoder = isPlain ? undefined : DECODERS.get(encoding.toLowerCase())?.();
  if (!isPlain && !decoder) throw broken();
  // A large body that names its size is let in or refused at once, so that many do not all fail half-way.
  const isAnnounced = isPlain && Number(length) > SMALL_BODY_BYTES;
  if (isAnnounced) hold(Number(length));
  const whole = isAnnounced ? Buffer.allocUnsafe(Number(length)) : undefined;
  const chunks: Buffer[] = [];
  const restAfter = pacing(whole?.length ?? 0);
  let size = 0;
  try {
    await follow(request, decoder ? request.pipe(decoder) : request, stallMs, (chunk) => {
      const { length } = chunk;
      hold(size + length);
      if (whole) moveInto(whole, size, chunk);
      else chunks.push(chunk);
      size += length;
      const rest = restAfter(length);
      if (!rest) return;
      request.pause();
      void rest.then(() => request.resume());
    });
    return whole?.subarray(0, size) ?? Buffer.concat(chunks);
  } finally {
    // The stream's listeners would keep them for as long as the request lives.
    chunks.length = 0;
    request.unpipe().resume();
    decoder?.destroy();
  }
}

/**
 * `limit` and the budget count bytes after decompression. A body counts until `use` ends, even if its sender has left,
 * and is gone after that.
 */
export type WithBody = <Result>(
  request: IncomingMessage,
  limit: number,
  use: (body: Buffer) => Promise<Result>,
) => Promise<Result>;

export function createBodyReader(budget: Partial<BodyBudget> = {}): WithBody {
  const { anyBytes, smallBytes, stallMs } = { ...BUDGET, ...budget };
  const free = { any: anyBytes, small: smallBytes };

  return async (request, limit, use) => {
    let share: keyof typeof free = 'small';
    let held = 0;
    function release(): void {
      free[share] += held;
      held = 0;
    }
    function hold(bytes: number): void {
      if (bytes <= held) return;
      // First, so that of bodies which grow together the last one has room to finish.
      release();
      if (bytes > limit) throw tooLarge(limit);
      share = bytes <= Math.min(SMALL_BODY_BYTES, free.small) ? 'small' : 'any';
      if (bytes > free[share]) throw noRoom();
      free[share] -= bytes;
      held = bytes;
    }

    const body = await readWhole(request, stallMs, hold).catch(async (refusal: BodyRefusal) => {
      release();
      // Many clients read no answer until they have sent everything, and would see only a broken connection.
      if (refusal.status !== 408 && !request.complete) await follow(request, request, stallMs, () => {});
      throw refusal;
    });
    try {
      return await use(body);
    } finally {
      release();
      discard(body);
    }
  };
}
