import type { Point, Seeds, Solid } from '../../geometry/types.ts';
import type { Packed } from '../../linear/module.ts';
import type { Located, Patches } from '../patches.ts';
import type { Space } from '../space.ts';

/** Faces of cells, each with a weight. */
export type Faces = Record<'cells' | 'faces' | 'weights', number[]>;

/**
 * Nodal values whose sums by their factors are the jumps of the highest derivative across faces. All have equally many.
 * Each has its share of the weights, the cell size across it, and the first of the faces that it serves.
 */
export type Stencils = [
  nodes: Int32Array,
  factors: Float64Array,
  weights: Float64Array,
  sizes: Float64Array,
  faces: Int32Array,
];

/** Cells that stand still, with shape functions. Cells and nodes are named by numbers that need not be consecutive. */
export interface Background {
  readonly degree: number;
  /** Whether all cells are alike. */
  readonly uniform: boolean;
  readonly simplices: boolean;
  /** A lattice, as the module reads it. */
  readonly packed?: Packed[];
  /** NaN outside. */
  cellAt(x: number, y: number, z: number): number;
  nodesOf(cell: number): number[];
  nodePosition(node: number): Point;
  /** Groups points by their cells. Where only some cells are `occupied`, a point beyond them goes to the nearest. */
  locate(space: Space, chart: Float64Array, occupied?: Float64Array): Located;
  /** The nodes of some cells, sorted, and their positions. */
  nodesIn(space: Space, cells: Float64Array): [ids: Float64Array, positions: Float64Array];
  /** The cells' polynomials, which go on beyond them. Nodes are named by their places among `ids`. */
  shapesAt(space: Space, located: Located, ids: Float64Array): Patches;
  /** As the columns of a matrix, which is not the caller's to change. */
  edges(cell: number): Float64Array;
  volume(cell: number): number;
  /** The point of a cell that is nearest to another, or close to it. */
  nearestIn(cell: number, point: Point): Point;
  /** Cells that touch the one at this point, or that lie near a point outside. */
  around(point: Point): number[];
  /** The cell across each face, NaN where there is none. */
  neighbours(cell: number): number[];
  stencils(space: Space, faces: Faces): Stencils;
  split(polygon: number[], stride: number): number[][];
  /** The points of a solid, each with the edges of a box of its size. */
  seed(solid: Solid, points: number | undefined, fitWeights: boolean): Seeds & { edges: Float64Array };
  /** The cells that share one change of volume in F-bar have the same group. Undefined if no grouping suits. */
  groupOf?: (cell: number) => number;
  /** The same cells with shape functions of the next lower degree. */
  lower?: () => Background;
}
