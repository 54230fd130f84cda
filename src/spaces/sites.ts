import { createTable, type Table } from './table.ts';

/** What the spaces need. */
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
  /** A force that the stage took away, and lets go over its steps. */
  released: 3,
  /** A material point's domain: its edges as the columns of a matrix, and its corners if the basis tracks them. */
  edges: 9,
  initialEdges: 9,
  corners: 0,
  /** How often it has been halved. */
  splits: 1,
  initialVolume: 1,
  /** J − 1 of its volume. */
  expansion: 1,
  mass: 1,
  shear: 1,
  bulk: 1,
};

/** A physics adds its own by merging declarations, and `Model.equip` gives them to a body. */
export interface SiteColumns {
  space: keyof typeof WIDTHS;
}

/** Material points, or the integration points of elements. */
export type Sites = Table<SiteColumns[keyof SiteColumns]>;

export function createSites(count: number): Sites {
  return createTable(WIDTHS, count) as Sites;
}
