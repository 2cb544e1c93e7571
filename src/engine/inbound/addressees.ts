// Finds and locks the processes that messages are for. The Order promises only the NPId (Appendix 2, note 2), and the
// first answer of a process is the one that brings it.

import { openRequests } from '../../processes/advance.ts';
import type { Answer } from '../../processes/core/inputs.ts';
import type { Baggage } from '../../processes/core/received.ts';
import { openingBy } from '../../processes/kinds.ts';
import type { Message, MessageType } from '../../rules/messages.ts';
import type { PhoneNumber } from '../../rules/numbers.ts';
import type { Instant } from '../../rules/time.ts';
import { type Addressees, findAddressees } from '../../store/queries/inbound-messages.ts';
import type { AnswerMessage, SentRequest } from '../../store/queries/jobs/sent.ts';
import { messagesSentBy, requestsFitting } from '../../store/queries/jobs/sent.ts';
import { lockName } from '../../store/queries/locks.ts';
import type { Stored } from '../../store/queries/processes.ts';
import { lookUp } from '../../store/routes/directory.ts';
import type { Work } from '../engine.ts';
import { holdProcesses } from '../process/apply.ts';

export const isForPart = ({ type }: Pick<Message, 'type'>): boolean => openingBy(type)?.foundBy === 'part';

/** For all of them at once. An NPId that no process has is locked, so that whoever gives it to one cannot be missed. */
async function holdAddressees(work: Work, messages: Message[]): Promise<Addressees[]> {
  let addresses = await findAddressees(work.sql, messages);
  const unknown = messages.flatMap(({ npId }, index) => (npId && !addresses[index]?.ownerId ? `np:${npId}` : []));
  if (unknown.length > 0) {
    lockName(work.sql, ...unknown);
    addresses = await findAddressees(work.sql, messages);
  }
  // Only a number's first message needs the whole. After that, its part has a lock of its own.
  const ids = addresses.map(({ askerId, ownerId, partId }, index) =>
    isForPart(messages[index] as Message) ? (partId ?? ownerId) : (askerId ?? ownerId),
  );
  await holdProcesses(
    work,
    ids.filter((id) => id !== null),
  );
  return addresses;
}

/** What was read for all the messages of a batch at once. A statement for each would also write each one's changes alone. */
export interface Bearings extends Addressees {
  /** Of the first number that the message names, if it may open a process. */
  region?: string;
}

export const numbersNamedIn = (message: Message & Baggage): PhoneNumber[] =>
  message.numbers ?? ('number' in message && message.number ? [message.number] : []);

async function regionsOf({ sql }: Work, messages: Message[]): Promise<(string | undefined)[]> {
  const firsts = messages.map((message) =>
    openingBy(message.type) && !isForPart(message) ? numbersNamedIn(message)[0] : undefined,
  );
  const asked = firsts.filter((number) => number !== undefined);
  const regions = new Map(asked.length > 0 ? (await lookUp(sql, asked)).map((each) => [each.number, each.region]) : []);
  return firsts.map((number) => (number && regions.get(number)) ?? undefined);
}

export async function takeBearings(work: Work, messages: Message[]): Promise<Bearings[]> {
  const [regions, addresses] = await Promise.all([regionsOf(work, messages), holdAddressees(work, messages)]);
  return addresses.map((address, index) => ({ region: regions[index], ...address }));
}

/** The first requests that an answer could be for. If only one, it is locked: another answer may be taking it now. */
export async function holdRequestsFitting(
  work: Work,
  answer: AnswerMessage,
  receivedAt: Instant,
): Promise<SentRequest[]> {
  const requests = await requestsFitting(work.sql, answer, receivedAt);
  const [only] = requests;
  if (!only || requests.length > 1 || work.held.has(only.processId)) return requests;
  await holdProcesses(work, [only.processId]);
  return holdRequestsFitting(work, answer, receivedAt);
}

/** For an answer that has found its process by the NPId. A request that has yet to leave cannot be the one. */
export async function typeAnswered(work: Work, process: Stored, answer: Answer): Promise<MessageType | undefined> {
  const awaited = openRequests(process.snapshot.state, work.context, answer);
  const sent = awaited.length > 0 ? await messagesSentBy(work.sql, process.id) : [];
  return awaited.find((type) => sent.find((job) => job.type === type)?.hasLeft);
}
