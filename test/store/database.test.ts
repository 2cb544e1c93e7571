import { createHash, randomBytes } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { createTestDatabase } from '../support/database.ts';

async function openWithTable() {
  const { database, drop } = await createTestDatabase();
  onTestFinished(drop);
  await database.query('CREATE TABLE notes (id int PRIMARY KEY)');
  return { database, ids: async () => (await database.query('SELECT id FROM notes ORDER BY 1')).map(({ id }) => id) };
}

const INSERT = 'INSERT INTO notes VALUES ($1)';

test.each(['any', 'byKeys'])('a statement that nobody waits for is committed with the rest (%s)', async (access) => {
  const { database, ids } = await openWithTable();
  await database.transaction(async (sql) => [1, 2].map((id) => sql.send(INSERT, [id])), access);
  expect(await ids()).toEqual([1, 2]);
});

test.each([
  ['last', async () => {}],
  ['before a query', (sql) => sql.query('SELECT $1::int', [1])],
])('one that fails, %s, fails its transaction with its own error', async (_, rest) => {
  const { database, ids } = await openWithTable();
  const insert = (...values) =>
    database.transaction(async (sql) => {
      for (const id of values) sql.send(INSERT, [id]);
      await rest(sql);
    });
  await expect(insert(1, 1)).rejects.toMatchObject({ code: '23505' });
  expect(await ids()).toEqual([]);
  // The same connection, with a statement that was first prepared in the failed transaction.
  await insert(3);
  expect(await ids()).toEqual([3]);
});

test('reads that overlap share a connection, and a bad one fails alone', async () => {
  const { database } = await openWithTable();
  const read = (divisor) => database.reads.query('SELECT pg_backend_pid() AS pid, 6 / $1::int AS share', [divisor]);
  const [first, bad, last] = await Promise.allSettled([2, 0, 3].map(read));
  expect(bad.reason.code).toBe('22012');
  expect(last.value).toEqual([{ pid: first.value[0].pid, share: 2 }]);
});

test('reads go on after their connection is broken', async () => {
  const { database } = await openWithTable();
  await expect(database.reads.query('SELECT pg_terminate_backend(pg_backend_pid())')).rejects.toThrow();
  expect(await database.reads.query('SELECT 1 AS one')).toEqual([{ one: 1 }]);
});

test('large values arrive whole, each in its place, and so do the statements around them', async () => {
  const { database, ids } = await openWithTable();
  const values = [300_000, 5, 9_000_000].map((size) => randomBytes(size));
  const [digests] = await database.transaction(async (sql) => {
    sql.send(INSERT, [1]);
    const asked = sql.query('SELECT md5($1::bytea) a, md5($2::bytea) b, md5($3::bytea) c, $4::text d', [
      ...values,
      'я',
    ]);
    sql.send(INSERT, [2]);
    return asked;
  });
  expect(Object.values(digests)).toEqual([...values.map((each) => createHash('md5').update(each).digest('hex')), 'я']);
  expect(await ids()).toEqual([1, 2]);
});
