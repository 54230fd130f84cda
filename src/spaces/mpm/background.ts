import type { Point, Seeds, Solid } from '../../geometry/types.ts';
import type { Recipe } from '../../linear/table.ts';
import type { Patches } from '../patches.ts';

/** Nodal values whose weighted sum is the jump of the highest derivative across a face. */
export interface Stencil {
  /** Stencils along one direction that start at one node are the same. NaN where no two are. */
  direction: number;
  nodes: number[];
  factors: number[];
  /** Its share of the face, and the cell size across it. */
  share: number;
  size: number;
}

/** Cells that stand still, with shape functions. Cells and nodes are named by numbers that need not be consecutive. */
export interface Background {
  readonly degree: number;
  /** Whether all cells are alike. */
  readonly uniform: boolean;
  readonly simplices: boolean;
  /** NaN outside. */
  cellAt(x: number, y: number, z: number): number;
  nodesOf(cell: number): number[];
  nodePosition(node: number): Point;
  /** For patches in these cells with sites at `places`: the cells' polynomials, which go on beyond them. */
  recipe(patches: Patches, cells: readonly number[], places: Float64Array): Partial<Recipe>;
  /** As the columns of a matrix, which is not the caller's to change. */
  edges(cell: number): Float64Array;
  volume(cell: number): number;
  /** The point of a cell that is nearest to another, or close to it. */
  nearestIn(cell: number, point: Point): Point;
  /** Cells that touch the one at this point, or that lie near a point outside. */
  around(point: Point): number[];
  /** The cell across each face, NaN where there is none. */
  neighbours(cell: number): number[];
  stencils(cell: number, face: number): Stencil[];
  split(polygon: number[], stride: number): number[][];
  /** The points of a solid, each with the edges of a box of its size. */
  seed(solid: Solid, points: number | undefined, fitWeights: boolean): Seeds & { edges: Float64Array };
  /** The cells that share one change of volume in F-bar have the same group. Undefined if no grouping suits. */
  groupOf?: (cell: number) => number;
  /** The same cells with shape functions of the next lower degree. */
  lower?: () => Background;
}
