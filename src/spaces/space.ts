import { determinant } from '../math/tensor.ts';
import type { Point } from '../geometry/types.ts';
import type { Backend } from '../linear/backend.ts';
import type { Packed } from '../linear/module.ts';
import type { Archive } from './archive.ts';
import type { Body } from './body.ts';
import type { Frame } from './frame.ts';
import type { NodalMemory } from './nodal-memory.ts';
import type { Patches } from './patches.ts';
import type { Projection } from './projection.ts';

/**
 * Places in a space. On a mesh, `host` is an element and `chart` holds three local coordinates in it.
 * On a grid, `chart` is the position on the grid.
 */
export interface Anchors {
  count: number;
  host: ArrayLike<number>;
  chart: Float64Array;
}

/** Differences of nodal values that vanish for smooth fields, one to a site, where cells hold little material. */
export interface Ghost {
  patches: Patches;
  /** Per site: the weight of the squared difference as a volume, the cell size, and the material nearby. */
  volume: number[];
  size: number[];
  shear: number[];
  density: number[];
  /** The like for mass alone, where points have flown apart: differences from the mean of a cell. */
  spray?: Ghost;
}

/** Nodes with shape functions, shared by the bodies that form one continuum. */
export interface Space {
  readonly frame: Frame;
  readonly backend: Backend;
  readonly degree: number;
  /** Whether nodes move with the material, so that a chart position names the same material for ever. */
  readonly convected: boolean;
  /** Whether anchors keep their chart positions. */
  readonly fixed: boolean;
  /** The degree of a surface rule that suits the shape functions. */
  readonly surfaceDegree: number;
  /** Three coordinates per node at the start of the step, and a number that names each node across steps. */
  nodes: Float64Array;
  ids: Float64Array;
  /** Where the nodes began, if they are convected. */
  readonly initialNodes?: Float64Array;
  /** The lines of its cells, if they form a lattice, as the module reads them. */
  readonly lattice?: Packed[];
  readonly memory: NodalMemory;

  /**
   * Sets the nodes for this step, and the `patches` of each body, with gradients in the step's first configuration.
   * Unless `afresh`, it may keep what it knew of the bodies' materials.
   */
  lay(bodies: readonly Body[], afresh: boolean): void;
  /** Shape functions with gradients in the chart, on nodes that the body's own patches use. */
  chartShapes(body: Body, anchors: Anchors): Patches;
  /** The edges of the cell or element at a place, as the columns of a matrix. In the plane, the third is the z axis. */
  cellEdges(body: Body, host: number, chart: Point): Float64Array;
  /** Cuts a point, segment or convex polygon at the cells. Its corners start with their chart positions. */
  split(polygon: number[], stride: number): number[][];
  projection(body: Body, dilatant?: boolean): Projection;
  ghost(bodies: readonly Body[]): Ghost | undefined;
  /** Ends a step with three numbers of displacement per node. */
  move(increment: Float64Array): void;
  archive(archive: Archive): void;
}

export function cellSize(body: Body, host: number, chart: Point): number {
  return Math.abs(determinant(body.space.cellEdges(body, host, chart))) ** (1 / body.space.frame.dimension);
}
