import type { Point, Seeds, Solid } from '../../geometry/types.ts';
import { AXES } from '../../geometry/vector.ts';
import type { Packed } from '../../linear/module.ts';
import { patchesOn, type Located, type Patches } from '../patches.ts';
import { cutPolygon } from '../polygon.ts';
import type { Space } from '../space.ts';
import type { Axis } from './axis.ts';
import type { Background, Faces, Stencils } from './background.ts';
import { seedOnLattice } from './lattice-seeds.ts';

/** A line this many cells from a corner does not cut a facet. */
const ROUNDING = 1e-11;

/** A tensor-product grid of B-splines. A cell and the first node that reaches it have the same number. */
export class Lattice implements Background {
  readonly uniform: boolean;
  readonly simplices = false;
  /** As native/mapping/lattice.h reads it. */
  readonly packed: Packed[];
  /** Indices along each axis are packed into one exact number, with room for this many. */
  private readonly span: number;
  /** From a cell to its nodes, to the cells across its faces, and to all that touch it. */
  private readonly offsets: number[];
  private readonly faces: number[];
  private readonly ring: number[];
  private evenEdges?: Float64Array;

  constructor(
    readonly axes: readonly Axis[],
    readonly degree: number,
  ) {
    this.uniform = axes.every((axis) => axis.uniform);
    this.span = axes.length === 2 ? 2 ** 26 : 2 ** 17;
    const lines = axes.flatMap(({ lines, cell }) => [lines.length, new Float64Array([...lines, cell])]);
    this.packed = [axes.length, degree, ...lines, ...(axes.length === 2 ? [0, 0] : [])];
    this.offsets = this.box(axes.map(() => degree + 1));
    this.faces = axes.flatMap((_, i) => [-(this.span ** i), this.span ** i]);
    this.ring = this.box(axes.map(() => 3)).map((offset, _, all) => offset - all[all.length >> 1]);
  }

  cellAt(x: number, y: number, z: number): number {
    const { axes } = this;
    return this.pack(axes[0].indexAt(x), axes[1].indexAt(y), axes.length === 3 ? axes[2].indexAt(z) : 0);
  }

  nodesOf(cell: number): number[] {
    return this.offsets.map((offset) => cell + offset);
  }

  nodePosition(node: number): Point {
    return this.perAxis(node, (axis, index) => axis.node(index, this.degree));
  }

  locate({ backend }: Space, chart: Float64Array, occupied: Float64Array = new Float64Array(0)): Located {
    const [keys, siteStart, sites, places] = backend.tables.ask('locate', this.withLists(chart, occupied));
    return { count: keys.length, keys, siteStart, sites, places };
  }

  nodesIn({ backend }: Space, cells: Float64Array): [Float64Array, Float64Array] {
    return backend.tables.ask('nodesIn', this.withLists(cells));
  }

  shapesAt({ frame: { slots, dimension }, backend: { tables } }: Space, located: Located, ids: Float64Array): Patches {
    const [nodes, knots] = tables.ask('splinesOf', this.withLists(located.keys, ids));
    return patchesOn(located, slots, nodes).with({
      tables,
      dimension,
      degree: this.degree,
      knots,
      places: located.places,
    });
  }

  edges(cell: number): Float64Array {
    if (this.uniform && this.evenEdges) return this.evenEdges;
    const [x, y, z] = this.perAxis(cell, (axis, index) => axis.width(index));
    return (this.evenEdges = Float64Array.of(x, 0, 0, 0, y, 0, 0, 0, z || 1));
  }

  volume(cell: number): number {
    let volume = 1;
    for (let i = 0; i < this.axes.length; i++) volume *= this.axes[i].width(this.uniform ? 0 : this.index(cell, i));
    return volume;
  }

  nearestIn(cell: number, point: Point): Point {
    return this.perAxis(cell, (axis, index, i) => Math.max(axis.line(index), Math.min(axis.line(index + 1), point[i])));
  }

  around(point: Point): number[] {
    const cell = this.cellAt(point[0], point[1], point[2]);
    return this.ring.map((offset) => cell + offset);
  }

  neighbours(cell: number): number[] {
    return this.faces.map((offset) => cell + offset);
  }

  stencils({ backend, ids }: Space, { cells, faces, weights }: Faces): Stencils {
    const lists = this.withLists(new Float64Array(cells), ids);
    return backend.tables.ask('stencilsOf', [...lists, new Int32Array(faces), new Float64Array(weights)]);
  }

  split(polygon: number[], stride: number): number[][] {
    return this.axes.reduce(
      (pieces, axis, i) => pieces.flatMap((piece) => splitAlong(piece, stride, axis, i)),
      [polygon],
    );
  }

  seed(solid: Solid, points: number | undefined, fitWeights: boolean): Seeds & { edges: Float64Array } {
    return seedOnLattice(this.axes, solid, points ?? 3, fitWeights);
  }

  groupOf = (cell: number): number => cell;

  lower = (): Lattice => new Lattice(this.axes, this.degree - 1);

  /** NaN for indices so far out that they cannot be told apart. */
  pack(i: number, j: number, k: number): number {
    const half = this.span / 2;
    if (!(Math.max(Math.abs(i), Math.abs(j), Math.abs(k)) < half - 8)) return NaN;
    return i + half + this.span * (j + half + (this.axes.length === 3 ? this.span * (k + half) : 0));
  }

  private withLists(...lists: Float64Array[]): Packed[] {
    return [...this.packed, ...lists.flatMap((list) => [list.length, list])];
  }

  private index(cell: number, axis: number): number {
    const { span } = this;
    const shifted = axis === 0 ? cell : Math.floor(cell / (axis === 1 ? span : span * span));
    return shifted - span * Math.floor(shifted / span) - span / 2;
  }

  private perAxis(cell: number, value: (axis: Axis, index: number, i: number) => number): Point {
    const along = (i: number): number => (i < this.axes.length ? value(this.axes[i], this.index(cell, i), i) : 0);
    return [along(0), along(1), along(2)];
  }

  /** The numbers of a box of nodes less that of its first, x running fastest. */
  private box([nx, ny, nz = 1]: number[]): number[] {
    const offsets: number[] = [];
    for (let k = 0; k < nz; k++) {
      for (let j = 0; j < ny; j++) for (let i = 0; i < nx; i++) offsets.push(i + this.span * (j + this.span * k));
    }
    return offsets;
  }
}

function splitAlong(polygon: number[], stride: number, axis: Axis, direction: number): number[][] {
  let low = Infinity;
  let high = -Infinity;
  for (let at = direction; at < polygon.length; at += stride) {
    low = Math.min(low, polygon[at]);
    high = Math.max(high, polygon[at]);
  }
  const pieces: number[][] = [];
  let rest = polygon;
  for (let index = axis.indexAt(low) + 1; rest.length > 0 && axis.line(index) < high; index++) {
    const half = { normal: AXES[direction], offset: axis.line(index) };
    const [below, above] = cutPolygon(rest, stride, half, 0, ROUNDING * axis.width(index));
    if (below.length > 0) pieces.push(below);
    rest = above;
  }
  return rest.length > 0 ? [...pieces, rest] : pieces;
}
