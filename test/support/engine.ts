import { onTestFinished } from 'vitest';
import { policySchema } from '../../src/rules/policy.ts';
import { createVault, generateDataKey, readDataKeys } from '../../src/store/vault.ts';
import { msk } from './applications.ts';
import { createTestDatabase } from './database.ts';

/** mBETA's engine on a database of its own, with no workers and a clock that stands. */
export async function bareEngine() {
  const { url, database, drop } = await createTestDatabase();
  onTestFinished(drop);
  const now = Date.parse(msk('03-01 10:00'));
  const errors = [];
  const engine = {
    database,
    vault: createVault(readDataKeys(generateDataKey())),
    clock: { now: () => now },
    logger: { debug() {}, info() {}, log() {}, error: (text) => errors.push(text) },
    operator: { code: 'mBETA' },
    policy: () => policySchema.parse({}),
    nudge() {},
  };
  return { url, database, engine, now, errors };
}
