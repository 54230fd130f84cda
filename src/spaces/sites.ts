import { createTable, type Table } from './table.ts';

const WIDTHS = {
  /** Where it lies in its space. */
  host: 1,
  chart: 3,
  /** The size of its cell or element. */
  size: 1,
  initial: 3,
  /** Since the run began, and the value at which it was last reset. */
  displacement: 3,
  datum: 3,
  velocity: 3,
  acceleration: 3,
  /** The acceleration that generalized-α carries beside the true one. */
  pseudoAcceleration: 3,
  /** A force that the stage took away, and lets go over its steps. */
  released: 3,
  /** A material point's domain: its edges as the columns of a matrix, and its corners if the basis tracks them. */
  edges: 9,
  initialEdges: 9,
  corners: 0,
  /** How often it has been halved. */
  splits: 1,
  initialVolume: 1,
  /** J − 1 of its volume, and J − 1 as the material sees it. They differ where a formulation cures locking. */
  expansion: 1,
  materialExpansion: 1,
  /** For F-bar's predictor: the last step's part of the latter, and its change of mean stress. */
  lastDilation: 1,
  lastMeanStress: 1,
  mass: 1,
  /** The material's own numbers. */
  state: 0,
  /** Effective Cauchy stress, in the order xx, yy, zz, xy, yz, xz. */
  stress: 6,
  /** The stress that it was given or, in `u-p` of a higher degree, that it last had at rest. */
  restStress: 6,
  porePressure: 1,
  plasticStrain: 1,
  /** Per initial volume. */
  energy: 1,
  dissipation: 1,
  shear: 1,
  bulk: 1,
};

/** Material points, or the integration points of elements. */
export type Sites = Table<keyof typeof WIDTHS>;

export function createSites(count: number): Sites {
  return createTable(WIDTHS, count);
}
