// The one way to change a process: lock it, decide, save.

import { randomUUID } from 'node:crypto';
import { advance, begin } from '../../processes/advance.ts';
import type { Input, Received } from '../../processes/core/inputs.ts';
import type { Refusal, Step } from '../../processes/core/process.ts';
import type { ProcessState } from '../../processes/kinds.ts';
import { asCoded, type ErrorOrCode } from '../../rules/errors/catalogue.ts';
import { lockProcesses, type Stored } from '../../store/queries/processes.ts';
import type { Work } from '../engine.ts';
import { demandKnown } from '../newer-release.ts';
import { type Attachments, attach } from './attachments.ts';
import { save } from './save.ts';

/** The state or the date forbids a command. */
export class Refused extends Error {
  readonly refusal: Refusal;
  /** Its moments are shown in this region's zone. */
  readonly region: string | undefined;

  constructor(refusal: Refusal, region?: string) {
    super(refusal.message);
    this.refusal = refusal;
    this.region = region;
  }
}

export const refused = (cause: Refusal['cause'], error: ErrorOrCode): Refused =>
  new Refused({ cause, ...asCoded(error) });

export async function holdProcesses({ sql, held }: Work, ids: string[]): Promise<void> {
  const wanted = ids.filter((id) => !held.has(id));
  if (wanted.length === 0) return;
  for (const stored of await lockProcesses(sql, wanted)) {
    demandKnown(stored.snapshot.state);
    held.set(stored.id, stored);
  }
}

export async function holdProcess(work: Work, id: string): Promise<Stored | undefined> {
  await holdProcesses(work, [id]);
  return work.held.get(id);
}

/** The caller holds the process's lock. Without an input, only time has passed. */
export function apply<State extends ProcessState>(
  work: Work,
  locked: Stored<State>,
  input?: Input,
): Promise<Stored<State>> {
  demandKnown(locked.snapshot.state);
  const outcome = advance(locked.snapshot, input, work.context);
  if (!('refusal' in outcome)) return save(work, locked, outcome);
  const state: ProcessState = locked.snapshot.state;
  throw new Refused(outcome.refusal, 'region' in state ? state.region : undefined);
}

export async function applyTo(work: Work, processId: string, input?: Input): Promise<void> {
  const locked = await holdProcess(work, processId);
  if (locked) await apply(work, locked, input);
}

interface Origin extends Attachments {
  id?: string;
  /** The message that opens the process. */
  cause?: Received;
  /** Only to name the zone of a refusal. */
  region?: string;
}

export async function open<State extends ProcessState>(
  work: Work,
  first: Step<State> | { refusal: Refusal },
  { id = randomUUID(), cause, region, ...attachments }: Origin = {},
): Promise<Stored<State>> {
  if ('refusal' in first) throw new Refused(first.refusal, region);
  const stored = await save(work, { id, parentId: null }, begin(first, work.context, { cause }));
  await attach(work, id, attachments);
  return stored;
}
