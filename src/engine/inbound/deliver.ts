// Hands each message to its process, or opens the process that it starts.

import { decodePlain } from '../../bytes/base64.ts';
import { scanIn } from '../../bytes/scans.ts';
import { begin, unexpectedMessage } from '../../processes/advance.ts';
import { isAnswer } from '../../processes/core/inputs.ts';
import { partId } from '../../processes/core/opening.ts';
import { WAIT } from '../../processes/core/process.ts';
import { asReceived, type Baggage } from '../../processes/core/received.ts';
import { openingBy, typeOf } from '../../processes/kinds.ts';
import { noteOf } from '../../processes/notes.ts';
import { type Message, TABLE_OF_MESSAGE } from '../../rules/messages.ts';
import { nationalDigits, type PhoneNumber } from '../../rules/numbers.ts';
import type { Instant } from '../../rules/time.ts';
import { findNumber, findNumbers } from '../../store/queries/process-numbers.ts';
import { findByNpId, findProcess, type Stored } from '../../store/queries/processes.ts';
import { raiseIn } from '../alarms.ts';
import type { Work } from '../engine.ts';
import { PassingFault } from '../faults.ts';
import { demandKnown, ForNewerRelease } from '../newer-release.ts';
import { apply, holdProcess, open } from '../process/apply.ts';
import { addNote, attach } from '../process/attachments.ts';
import { save } from '../process/save.ts';
import { type Bearings, holdRequestsFitting, numbersNamedIn, takeBearings, typeAnswered } from './addressees.ts';
import type { KeptCopy } from './raw-xml.ts';
import { adoptUnmatched, keepUnmatched, noteGivenNpId, readKept } from './unmatched.ts';

export interface Arrival {
  message: Message & Baggage;
  receivedAt: Instant;
  /** Gains each of its copies that is kept as a document. */
  kept?: KeptCopy[];
}

const heldWithNpId = ({ held }: Work, npId: string | undefined): Stored | undefined =>
  npId === undefined
    ? undefined
    : [...held.values()].find(({ parentId, snapshot }) => !parentId && snapshot.state.npId === npId);

async function keepCopies(work: Work, { id, snapshot: { state } }: Stored, { message, kept }: Arrival): Promise<void> {
  const sender = typeOf(state).peerOf?.(state, work.context);
  if (!sender) return;
  for (const copy of message.documents ?? []) {
    const content =
      scanIn(copy, 'contentBase64') ??
      (await decodePlain(copy.contentBase64)) ??
      Buffer.from(copy.contentBase64, 'base64');
    const ids = await attach(work, id, { documents: [{ kind: copy.kind, fileName: copy.fileName, sender, content }] });
    kept?.push(...ids.map((documentId) => ({ documentId, content })));
  }
}

/** Returns false if the message has no place with us. */
async function openBy(
  work: Work,
  arrival: Arrival,
  { region, hasNumber }: Bearings,
  { id, whole }: { id?: string; whole?: Stored } = {},
) {
  const { message, receivedAt } = arrival;
  const { engine, sql, context } = work;
  const { npId } = message;
  const opening = openingBy(message.type);
  if (!opening || npId === undefined) return false;

  const received = { ...asReceived(message, receivedAt), npId };
  const named = numbersNamedIn(message);
  const related = whole ?? (opening.refersTo && (await findByNpId(sql, opening.refersTo(received))));
  if (related) demandKnown(related.snapshot.state);
  const areKnown = !related || (whole && hasNumber);
  const circumstances = {
    numbers: areKnown ? named.map((number) => ({ number })) : await findNumbers(sql, related.id, named),
    region: related ? undefined : region,
    related: related && { id: related.id, state: related.snapshot.state },
    mncIn: engine.operator.mncIn,
  };
  const opened = opening.open(received, circumstances, context);
  if (opened === WAIT)
    throw new PassingFault(`${message.type} has overtaken the message that it depends on`, { code: 'outOfTurn' });
  if (!opened) return false;

  if (whole && id) {
    if (opened.tellWhole) await apply(work, whole, opened.tellWhole);
    await save(work, { id, parentId: whole.id }, begin(opened, context, { input: received }));
  } else {
    const { application } = message;
    await keepCopies(
      work,
      await open(work, opened, { id, cause: received, numbers: circumstances.numbers, application }),
      arrival,
    );
  }
  return true;
}

/** A number's first message locks the whole, so a whole that ends sees every part that began. */
async function deliverToPart(work: Work, arrival: Arrival, address: Bearings, wholeId: string, number: PhoneNumber) {
  const id = partId(wholeId, number);
  const received = asReceived(arrival.message, arrival.receivedAt);
  const part = work.held.get(id);
  if (part) return void (await apply(work, part, received));
  const whole = await holdProcess(work, wholeId);
  if (whole && (await openBy(work, arrival, address, { id, whole }))) return;
  const state = whole?.snapshot.state;
  if (state && typeOf(state).mayGainNumbers?.(state) && !(await findNumber(work.sql, wholeId, number)))
    return keepUnmatched(work, arrival.message);
  addNote(work, wholeId, noteOf(received));
  await raiseIn(work, [{ ...unexpectedMessage(received), severity: 'critical', processId: wholeId }]);
}

async function deliverOne(work: Work, arrival: Arrival, address: Bearings): Promise<void> {
  const { message, receivedAt } = arrival;
  const owner = address.ownerId ?? heldWithNpId(work, message.npId)?.id;
  const foundBy = openingBy(message.type)?.foundBy;

  if ('number' in message && foundBy === 'part') {
    return owner ? deliverToPart(work, arrival, address, owner, message.number) : keepUnmatched(work, message);
  }
  if ('number' in message && foundBy === 'number') {
    const id = `${message.npId}-${nationalDigits(message.number)}`;
    const isTaken = (await findProcess(work.sql, id)) ?? (await openBy(work, arrival, address, { id }));
    return isTaken ? undefined : keepUnmatched(work, message);
  }

  const isFirstAnswer = !address.askerId && !owner && isAnswer(message);
  const requests = isFirstAnswer ? await holdRequestsFitting(work, message, receivedAt) : [];
  const request = requests.length === 1 ? requests[0] : undefined;
  const addressee = work.held.get(address.askerId ?? owner ?? request?.processId ?? '');
  if (!addressee)
    return (await openBy(work, arrival, address)) ? undefined : keepUnmatched(work, message, requests.length);

  const received = asReceived(message, receivedAt);
  received.answers = address.answers ?? request?.type ?? message.answers;
  if (isAnswer(received)) received.answers ??= await typeAnswered(work, addressee, received);
  await apply(work, addressee, received);
  // A process may keep no NPId from a refusal, and a repeat of the refusal must not be taken for another's answer.
  const requestId = message.inReplyTo ?? request?.messageId;
  if (!owner && message.type === 'NP CDB Reject' && message.npId && requestId)
    await noteGivenNpId(work, requestId, message.npId);
  // A repeat of the opening message would bring the same copies again.
  if (!foundBy) await keepCopies(work, addressee, arrival);
}

export async function deliver(work: Work, arrivals: Arrival[]): Promise<void> {
  if (arrivals.length === 0) return;
  const addresses = await takeBearings(
    work,
    arrivals.map(({ message }) => message),
  );
  const refusedUnder = new Set<string | undefined>();
  for (const [index, arrival] of arrivals.entries()) {
    const { type, npId } = arrival.message;
    const isRefusal = type === 'NP CDB Reject' && npId !== undefined;
    // A refusal earlier in the batch may have tied this NPId to a request.
    const [address] =
      isRefusal && refusedUnder.has(npId) ? await takeBearings(work, [arrival.message]) : [addresses[index]];
    await deliverOne(work, arrival, address as Bearings);
    if (isRefusal) refusedUnder.add(npId);
  }

  const wereUnknown = arrivals.flatMap(({ message }, index) => (addresses[index]?.ownerId ? [] : (message.npId ?? [])));
  await adoptUnmatched(
    work,
    [...new Set(wereUnknown)].filter((npId) => heldWithNpId(work, npId)),
  );
}

/** A message that could not be applied when it arrived. */
export async function deliverKept(work: Work, messageId: string): Promise<void> {
  const kept = await readKept(work, messageId);
  if (!kept) throw new Error(`Message ${messageId} is not kept`);
  const { type } = kept.message;
  if (type !== 'Unknown' && !(type in TABLE_OF_MESSAGE)) throw new ForNewerRelease(type);
  await deliver(work, [kept]);
}
