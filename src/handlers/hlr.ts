// Provisioning states a goal: read, write if it differs, read back.

import type { HlrEntry } from '../connectors/hlr/hlr.ts';
import { isHost } from '../connectors/hlr/host.ts';
import type { Profile } from '../connectors/hlr/profile.ts';
import { chooseFor, type Hlrs, type HlrTarget, locate } from '../connectors/hlr/targets.ts';
import type { Urgency } from '../connectors/transport/limiter.ts';
import { inBatches } from '../engine/concurrency/batches.ts';
import type { Engine } from '../engine/engine.ts';
import { LastingFault, PassingFault } from '../engine/faults.ts';
import { type Handlers, SET_ASIDE, subjectOf } from '../engine/jobs/kinds.ts';
import { type HlrGoal, RANKS } from '../processes/core/tasks.ts';
import {
  type FormerSim,
  findSims,
  forgetBar,
  type HeldNumber,
  keepFormerSims,
  type OwnSim,
} from '../store/queries/sims.ts';
import { regionOf } from '../store/routes/directory.ts';
import { checkHlrs } from './hlr-health.ts';
import { type HlrJob, handToHost, orderFor } from './host.ts';
import { required } from './not-configured.ts';
import { holdCutOvers, suspectHlr } from './outages.ts';

/** Undefined means that the number should be on no SIM. */
function wantedEntry(goal: HlrGoal, present: HlrEntry | undefined, own: OwnSim | undefined): HlrEntry | undefined {
  const imsi = own?.imsi;
  switch (goal) {
    case 'removed':
      return undefined;
    case 'cleared':
      // If it is on another SIM, it was not we who put it there.
      return present?.imsi === imsi ? undefined : present;
    case 'restored':
    case 'active':
      if (!imsi && goal === 'restored') {
        if (present) return present;
        throw new LastingFault(
          'The SIM that the number was on is not known. Restore it by hand, and mark the job as done',
          { code: 'formerSimUnknown' },
        );
      }
      if (!imsi) throw new LastingFault('The number has no IMSI. Set one, and the job runs again', { code: 'noImsi' });
      if (present && present.imsi !== imsi)
        throw new LastingFault('The HLR has the number on another IMSI', { code: 'numberOnOtherSim' });
      // A SIM that gets its number back, by an undoing or a reversal, gets its bar back too.
      if (goal === 'restored') return { imsi, suspended: own.wasSuspended ?? present?.suspended ?? false };
      return { imsi, suspended: own.wasSuspendedInPort ?? false };
    case 'suspended':
    case 'resumed':
      if (!present) throw new LastingFault('The HLR does not have the number', { code: 'numberUnknown' });
      return { imsi: present.imsi, suspended: goal === 'suspended' };
  }
}

const isSame = (a: HlrEntry | undefined, b: HlrEntry | undefined): boolean =>
  a?.imsi === b?.imsi && a?.suspended === b?.suspended;

/** A claim's suspension or resumption has a day, and a cut-over has minutes. A large port's would fill the line. */
const urgencyOf = ({ task: { goal }, rank }: HlrJob): Urgency =>
  goal === 'suspended' || goal === 'resumed' || rank >= RANKS.bulk ? 'bulk' : 'cutOver';

/** Undefined where the HLR takes nothing of it. What it cannot take is logged, and does not stop the port. */
function profileFor({ logger }: Engine, hlr: HlrTarget, processId: string, profile: Profile): Profile | undefined {
  const taken: readonly string[] = hlr.fieldsTakenOf(profile);
  const left = Object.keys(profile).filter((field) => !taken.includes(field));
  if (left.length > 0)
    logger.warn(`${hlr.who} cannot be told these parts of a profile: ${left.join(', ')}`, { processId });
  return left.length < Object.keys(profile).length ? profile : undefined;
}

async function reach(
  engine: Engine,
  candidates: HlrTarget[],
  job: HlrJob,
  own: OwnSim | undefined,
  keepFormerSim: (sim: FormerSim) => Promise<unknown>,
): Promise<void> {
  const { number, goal } = job.task;
  const processId = subjectOf(job);
  const urgency = urgencyOf(job);
  const { holder, present } = await locate(candidates, number, urgency);
  const wanted = wantedEntry(goal, present, own);
  const hlr = holder ?? (wanted && chooseFor(candidates, wanted.imsi));
  if (!hlr) return;
  // A read does not show the profile, so it is written even where the rest is in place.
  const profile = goal === 'active' && own?.profile ? profileFor(engine, hlr, processId, own.profile) : undefined;
  if (isSame(present, wanted) && !profile) return;
  if (wanted) await hlr.write(number, { ...wanted, profile }, urgency);
  else if (present) {
    // Before the removal, or a crash between the two would lose the SIM that an undoing or a reversal needs.
    await keepFormerSim({ ...present, processId, number });
    await hlr.remove(number, present.imsi, urgency);
  }
  if (!isSame(await hlr.read(number, urgency), wanted))
    throw new PassingFault(`${hlr.who} took the change, but does not show it`, {
      code: 'notApplied',
      system: `hlr:${hlr.name}`,
    });
}

export function hlrJobs(engine: Engine, connector: Hlrs | undefined): Pick<Handlers, 'updateHlr' | 'probeHlr'> {
  const findSim = inBatches((numbers: HeldNumber[]) => findSims(engine.database.reads, numbers));
  const keepFormerSim = inBatches((sims: FormerSim[]) => keepFormerSims(engine.database.byKeys, sims));
  return {
    async updateHlr(job) {
      const { number, goal } = job.task;
      const own = await findSim({ processId: subjectOf(job), number });
      // A number may be on its way into another region than the routing table has.
      const arrivesIn = (goal === 'active' || goal === 'cleared') && own?.region;
      const candidates = await required(connector, 'hlr').candidatesFor(
        async () => arrivesIn || regionOf(engine.database, number),
      );
      if (isHost(candidates)) {
        if (!own) throw new Error(`The process of job ${job.id} lacks its number`);
        const order = orderFor(goal, own);
        if (!order) return { type: 'hlrUpdated', goal };
        await handToHost(engine, candidates, job, own, order);
        return SET_ASIDE;
      }
      try {
        await reach(engine, candidates, job, own, keepFormerSim);
      } catch (error) {
        // Where only some declare an outage, the next probe tells which of them it was.
        const declaresOutage = connector?.targets.every((hlr) => hlr.declaresOutage);
        if (error instanceof PassingFault && !job.failingSince && declaresOutage) await suspectHlr(engine);
        throw error;
      }
      if (goal === 'restored') await forgetBar(engine.database.byKeys, subjectOf(job), number);
      return { type: 'hlrUpdated', goal };
    },
    async probeHlr({ task: { before } }) {
      const { isOutage } = await checkHlrs(engine, before === undefined ? required(connector, 'hlr') : connector);
      if (before === undefined) return { type: 'hlrProbed', isUp: !isOutage };
      if (isOutage) await holdCutOvers(engine);
      return undefined;
    },
  };
}
