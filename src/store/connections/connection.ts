// Every connection to the agent's database is made here.
import type { Socket } from 'node:net';
import pg from 'pg';
import { type Address, addressOf, DEFAULT_SCHEMA } from './address.ts';
import { withCure } from './cures.ts';
import { within } from './glance.ts';
import { sendLargeValuesAsTheyAre } from './large-values.ts';
import { findPrimary, forgetPrimary } from './primary.ts';
import { beginSession, type Session, type SessionSettings } from './session.ts';
import { watchForSilence } from './silence.ts';

export interface Use {
  settings?: SessionSettings;
  /** Statements are sent without waiting for the answers to earlier ones. */
  pipeline?: boolean;
  /** No session writes before this has run in it. */
  beforeWriting?(client: pg.Client): Promise<void>;
}

const CONNECT_TIMEOUT_MS = 10_000;
const GOODBYE_TIMEOUT_MS = 2000;
const STANDBY_TERM_MS = 5000;

/** It finds the primary, has our settings, fails when it goes silent, and always ends. */
export class Connection extends pg.Client {
  /** The driver's own: no statement awaits its answer. */
  declare readonly readyForQuery: boolean;
  /** The driver's own: the server's process, as the other end named it at the start. */
  declare readonly processID: number;
  /** Known once connected. */
  declare session: Session;
  readonly #address: Address;
  readonly #use: Use & { isPooled?: boolean };

  constructor(url: string, use: Use & { isPooled?: boolean } = {}) {
    const address = addressOf(url);
    super({
      connectionString: address.urls[0],
      pipeline: use.pipeline,
      keepAlive: true,
      keepAliveInitialDelayMillis: CONNECT_TIMEOUT_MS,
      fallback_application_name: 'mnp-agent',
    });
    this.#address = address;
    this.#use = use;
    sendLargeValuesAsTheyAre(this.connection);
    // A broken connection also fails the query in hand or the next one, which is where its user hears of it.
    this.on('error', () => {});
  }

  override connect(): Promise<this>;
  override connect(callback: (error: Error) => void): void;
  override connect(callback?: (error: Error) => void): Promise<this> | undefined {
    const opening = this.#open().catch((error) => {
      forgetPrimary(this.#address.urls);
      this.connection.stream.destroy();
      throw withCure(error);
    });
    if (!callback) return opening.then(() => this);
    opening.then(callback as () => void, callback);
    return undefined;
  }

  override end(): Promise<void>;
  override end(callback: (error: Error) => void): void;
  override end(callback?: (error: Error) => void): Promise<void> | undefined {
    const ending = within(this, GOODBYE_TIMEOUT_MS, () => super.end());
    if (!callback) return ending;
    ending.then(callback as () => void);
    return undefined;
  }

  async #open(): Promise<void> {
    const { urls, schema = DEFAULT_SCHEMA } = this.#address;
    const { settings, pipeline, beforeWriting, isPooled = false } = this.#use;
    const primary = urls.length > 1 ? await findPrimary(urls) : undefined;
    if (primary) Object.assign(this, { host: primary.host, port: primary.port });
    const session = await within(this, CONNECT_TIMEOUT_MS, async () => {
      await super.connect();
      const begun = await beginSession(this, { search_path: pg.escapeIdentifier(schema), ...settings });
      // A standby's sessions outlive its promotion.
      if (beforeWriting && begun.isReadOnly) await this.query('SET default_transaction_read_only = on');
      else await beforeWriting?.(this);
      return begun;
    });
    if (primary && session.isReadOnly) throw new Error('The primary of the database has become read-only');
    this.session = session;
    const socket = this.connection.stream as Socket;
    watchForSilence({
      ...{ url: primary?.url ?? urls[0], session, socket, isPooled },
      // COPY sends for minutes and hears nothing. A pipeline's new statements are no sign of life.
      traffic: () => socket.bytesRead + (pipeline ? 0 : socket.bytesWritten),
      awaitsAnswer: () => !this.readyForQuery && !socket.isPaused(),
    });
  }
}

export interface Pool extends pg.Pool {
  /** Gives the connections in use a moment to come back, and then cuts them. */
  close(): Promise<void>;
}

/** `onError` hears of connections that broke while idle; the pool replaces them. */
export function openPool(url: string, max: number, use: Use, onError: (error: Error) => void): Pool {
  const open = new Set<Connection>();
  class Pooled extends Connection {
    readonly madeAt = performance.now();
    constructor() {
      super(url, { ...use, isPooled: true });
      open.add(this);
      this.once('end', () => open.delete(this));
    }
  }
  const pool = new pg.Pool({ Client: Pooled, max, connectionTimeoutMillis: CONNECT_TIMEOUT_MS, keepAlive: true });
  pool.on('error', onError).on('release', (_error, client) => {
    // During a failover a balancer may lead to a standby. A busy connection would stay there for ever.
    const pooled = client as unknown as Pooled;
    if (pooled.session.isReadOnly && performance.now() - pooled.madeAt > STANDBY_TERM_MS) void pooled.end();
  });
  return Object.assign(pool, {
    close: () =>
      new Promise<void>((resolve) => {
        const timer = setTimeout(() => {
          for (const { connection } of open) connection.stream.destroy();
          resolve();
        }, GOODBYE_TIMEOUT_MS);
        pool.end(() => resolve(clearTimeout(timer)));
      }),
  });
}
