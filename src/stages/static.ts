import { stageKind } from '../analysis/progress.ts';
import { march } from './marching.ts';

/** Equilibrium under loads that ramp, with no time for water to flow. */
export const statics = stageKind({ keys: {}, read: () => ({ ramps: true }), drive: march });
