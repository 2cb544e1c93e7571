import { expect, test } from 'vitest';
import { contextOf, transact } from '../../src/engine/engine.ts';
import { createInbox } from '../../src/engine/inbound/inbox.ts';
import { applyTo, holdProcesses, open } from '../../src/engine/process/apply.ts';
import { openPortIn } from '../../src/processes/port/port-in.ts';
import { DAY_MS } from '../../src/rules/time.ts';
import { NUMBER, numbersFrom } from '../support/applications.ts';
import { bareEngine } from '../support/engine.ts';

/** An engine with no workers, whose NP Create has been sent. */
async function awaitingAnAnswer(numbers = [NUMBER]) {
  const { database, engine, now } = await bareEngine();
  const submission = {
    ...{ donor: 'mGAMMA', recipient: 'mBETA', mnc: '72', track: 'short', region: '77', numberCount: numbers.length },
    ...{ applicationDate: '2027-03-01', contractDate: '2027-03-01', portAt: now + 9 * DAY_MS, missingImsiCount: 1 },
  };
  const first = openPortIn(submission, contextOf(engine));
  await transact(engine, (work) => open(work, first, { numbers: numbers.map((number) => ({ number })) }));
  await database.query(`UPDATE jobs SET tries = 1, state = 'done', finished_at = created_at`);

  const header = { from: 'CDB', to: 'mBETA', sentAt: now, npId: '1' };
  return { database, engine, header };
}

test('a refusal that names the right donor is known when its repeat comes in the same envelope', async () => {
  const { database, engine, header } = await awaitingAnAnswer();
  const refusal = { ...header, type: 'NP CDB Reject', reasons: [{ code: 2015 }], donor: 'mALPHA' };
  const messages = ['first', 'again'].map((messageId) => ({ ...refusal, messageId }));
  await createInbox(engine).receive(messages, Buffer.alloc(0));

  expect(await database.query(`SELECT status, snapshot->'state'->>'donor' AS donor FROM processes`)).toEqual([
    { status: 'submitted', donor: 'mALPHA' },
  ]);
  expect(await database.query('SELECT kind FROM alarms')).toEqual([]);
});

test('a kept cut-over order is offered after the kept messages that it may depend on', async () => {
  const { database, engine, header } = await awaitingAnAnswer();
  const order = { type: 'Recipient Activate', number: NUMBER };
  for (const [index, body] of [order, { type: 'NP Donor Confirm' }, { type: 'NP CDB Confirm' }].entries())
    await createInbox(engine).receive([{ ...header, ...body, messageId: `m${index}` }], Buffer.alloc(0));

  const deliveries = await database.query(`SELECT task FROM jobs WHERE kind = 'deliver' ORDER BY id`);
  expect(deliveries.map(({ task }) => task.messageId)).toEqual(['m1', 'm0']);
});

/** Gives the statements that the orders took, and the rows of `process_numbers` that those read. */
async function activate(numbers, orderedCount) {
  const { database, engine, header } = await awaitingAnAnswer(numbers);
  const { receive } = createInbox(engine);
  for (const type of ['NP CDB Confirm', 'NP Donor Confirm'])
    await receive([{ ...header, type, messageId: type }], Buffer.alloc(0));

  const cost = { statements: 0, rowsRead: 0 };
  const readSoFar = async (sql) => {
    const [{ count }] = await sql.query(
      `SELECT (idx_tup_fetch + seq_tup_read)::int AS count FROM pg_stat_xact_user_tables WHERE relname = 'process_numbers'`,
    );
    return count;
  };
  const { transaction } = database;
  database.transaction = (work, access) =>
    transaction(async (sql) => {
      const counted =
        (run) =>
        (...statement) =>
          ++cost.statements && run(...statement);
      const before = await readSoFar(sql);
      const result = await work({ query: counted(sql.query), send: counted(sql.send) });
      cost.rowsRead += (await readSoFar(sql)) - before;
      return result;
    }, access);
  const orders = numbers.slice(-orderedCount).map((number) => ({ number, messageId: number }));
  await receive(
    orders.map((order) => ({ ...header, type: 'Recipient Activate', ...order })),
    Buffer.alloc(0),
  );
  const ranks = await database.query(`SELECT rank, count(*)::int FROM jobs WHERE kind = 'updateHlr' GROUP BY rank`);
  return { ...cost, ranks };
}

test("a large port's orders share their statements, read only their own numbers, and rank behind a small port's", async () => {
  const [small, large] = [await activate([NUMBER], 1), await activate(numbersFrom(NUMBER, 2000), 50)];
  expect(large.statements).toBe(small.statements);
  expect(large.rowsRead).toBeLessThanOrEqual(50 * small.rowsRead);
  expect([small.ranks, large.ranks]).toEqual([[{ rank: 0, count: 1 }], [{ rank: 2, count: 50 }]]);
});

test('numbers that finish together share one tally, which has the latest time', async () => {
  const numbers = numbersFrom(NUMBER, 3);
  const { database, engine, header } = await awaitingAnAnswer(numbers);
  const ends = numbers.map((number, index) => ({ type: 'Complete', number, portedAt: [20, 30, 10][index] }));
  for (const [index, body] of [{ type: 'NP CDB Confirm' }, { type: 'NP Donor Confirm' }, ...ends].entries())
    await createInbox(engine).receive([{ ...header, ...body, messageId: `m${index}` }], Buffer.alloc(0));

  const parts = await database.query(`SELECT id FROM processes WHERE kind = 'cut-over' ORDER BY id`);
  await transact(engine, async (work) => {
    await holdProcesses(
      work,
      parts.map(({ id }) => id),
    );
    for (const { id } of parts) {
      await applyTo(work, id, { type: 'hlrUpdated', goal: 'active' });
      await applyTo(work, id, { type: 'srfUpdated', goal: 'routed' });
    }
  });
  expect(await database.query(`SELECT task FROM jobs WHERE kind = 'tally'`)).toEqual([
    { task: { kind: 'tally', portedAt: 30 } },
  ]);
});
