import type { Logger } from 'winston';
import type { Context } from '../processes/core/process.ts';
import type { OperatorCode } from '../rules/messages.ts';
import type { Policy } from '../rules/policy.ts';
import type { Database, Transaction } from '../store/database.ts';
import { type Changes, noChanges, writeChanges } from '../store/queries/changes.ts';
import type { Stored } from '../store/queries/processes.ts';
import type { Vault } from '../store/vault.ts';
import type { Clock } from './clock.ts';

export interface Engine {
  database: Database;
  vault: Vault;
  clock: Clock;
  logger: Logger;
  /** `mncs` are all that the settings name. */
  operator: { code: OperatorCode; mncs: string[]; mncIn(region: string): string };
  policy(): Policy;
  /** Called after a commit that may have made jobs due. */
  nudge(): void;
}

/** One transaction. It makes no network call. */
export interface Work {
  engine: Engine;
  /** Writes the changes first, so that a statement sees what was decided before it. */
  sql: Transaction;
  context: Context;
  /** The processes that it has locked or opened, as they stand now. */
  held: Map<string, Stored>;
  changes: Changes;
  flush(): void;
  /** What is done once before the commit, however many processes ask for it. */
  lastSteps: Set<(work: Work) => Promise<void>>;
  afterCommit(action: () => void): void;
}

export const contextOf = (engine: Engine): Context => ({
  now: engine.clock.now(),
  operator: engine.operator.code,
  policy: engine.policy(),
});

function workOn(engine: Engine, connection: Transaction, actions: (() => void)[]): Work {
  const work: Work = {
    engine,
    sql: {
      send(text, values) {
        work.flush();
        connection.send(text, values);
      },
      query(text, values) {
        work.flush();
        return connection.query(text, values);
      },
    },
    context: contextOf(engine),
    held: new Map(),
    changes: noChanges(),
    flush() {
      const { changes } = work;
      work.changes = noChanges();
      writeChanges(connection, changes, work.context.now);
    },
    lastSteps: new Set(),
    afterCommit: (action) => void actions.push(action),
  };
  return work;
}

export async function transact<Result>(engine: Engine, perform: (work: Work) => Promise<Result>): Promise<Result> {
  const actions: (() => void)[] = [];
  const result = await engine.database.transaction(async (connection) => {
    const work = workOn(engine, connection, actions);
    const performed = await perform(work);
    for (const step of work.lastSteps) await step(work);
    work.flush();
    return performed;
  }, 'byKeys');
  for (const action of actions) action();
  engine.nudge();
  return result;
}
