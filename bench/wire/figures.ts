// What the parts of this folder share.
import { atMost, peakMegabytes } from '../ports/measure.js';
import type { startRig } from '../rig/rig.js';

export type Rig = Awaited<ReturnType<typeof startRig>>;

export type Figures = Record<string, number | string | { value: number; target: string; isMet: boolean }>;

export interface Sizes {
  ports: number;
  numbers: number;
  gaps: number;
  copies: number;
}

export const peakMemory = async (rig: Rig) => atMost(await peakMegabytes(rig), 334);
