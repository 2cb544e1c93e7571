import { expect, test } from 'vitest';
import { COURIER_CONNECTIONS, createCourier } from '../../src/sandbox/cdb/courier.ts';

/** A courier whose messages stay on their way until the test acknowledges them. */
function startCourier(messagesAnEnvelope?) {
  const onTheirWay = [];
  const deliver = (message) => new Promise((acknowledge) => onTheirWay.push({ ...message, acknowledge }));
  const courier = createCourier(deliver, () => {}, messagesAnEnvelope);
  function carry(npId, count) {
    for (let index = 0; index < count; index++)
      courier.carry({ type: 'Deactivate', npId, number: `+${79_070_000_000 + index}` });
  }
  return { onTheirWay, carry };
}

test('a port of one number does not wait behind all the messages of a large one', async () => {
  const { onTheirWay, carry } = startCourier();
  carry('large', 1000);
  carry('single', 1);
  await expect.poll(() => onTheirWay.length).toBe(COURIER_CONNECTIONS);
  for (const { acknowledge } of onTheirWay.splice(0, 2)) acknowledge();
  await expect.poll(() => onTheirWay.length).toBe(COURIER_CONNECTIONS);
  expect(onTheirWay.slice(-2).map(({ npId }) => npId)).toEqual(['large', 'single']);
});

test('with a codec that batches, enough messages set out to fill an envelope and the next', async () => {
  const { onTheirWay, carry } = startCourier(100);
  carry('large', 1000);
  await expect.poll(() => onTheirWay.length).toBe(200);
});
