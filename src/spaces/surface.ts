import type { HalfSpace, Point } from '../geometry/types.ts';
import { add, norm, pointAt, subtract, transform } from '../geometry/vector.ts';
import { invert } from '../math/tensor.ts';
import type { Archive } from './archive.ts';
import type { Body } from './body.ts';
import { interpolate, type Patches } from './patches.ts';
import { between, cutPolygon, simplicesOf } from './polygon.ts';
import type { Anchors } from './space.ts';
import { createTable, pickRows, resetColumn, rowsWhere, type Table } from './table.ts';

/** What each corner of a facet holds, three numbers apiece. The normal is that of the true initial surface. */
export const CHART = 0;
export const INITIAL = 3;
export const DISPLACEMENT = 6;
export const DATUM = 9;
export const NORMAL = 12;
export const STRIDE = 15;

/** In cells, by the number of corners. A triangle cut from one cell is at most √3 long. */
const LONGEST_EDGE = [0, Infinity, 0.75, 2];

/** `parent` is the facet of the body's shape that a row came from. `state` is for whatever acts on the surface. */
export type FacetTable = Table<'host' | 'parent' | 'corners' | 'state'>;

export interface Marker {
  host: number;
  parent: number;
  chart: Point;
  initial: Point;
  normal: Point;
}

/** Massless points, segments or triangles that move with a body's material (Bing et al. 2019). */
export class Surface {
  /** The shape functions at the corners, while these keep their places on these nodes. */
  private sampled?: { facets: FacetTable; ids: Float64Array; shapes: Patches };

  constructor(
    readonly body: Body,
    readonly cornerCount: number,
    public facets: FacetTable,
  ) {}

  /** From `cornerCount` markers for each facet, in the initial configuration. */
  static of(body: Body, cornerCount: number, markers: readonly Marker[]): Surface {
    const facets = createTable(
      { host: 1, parent: 1, corners: cornerCount * STRIDE, state: 0 },
      markers.length / cornerCount,
    );
    markers.forEach(({ host, parent, chart, initial, normal }, corner) => {
      facets.host[Math.floor(corner / cornerCount)] = host;
      facets.parent[Math.floor(corner / cornerCount)] = parent;
      facets.corners.set(chart, corner * STRIDE + CHART);
      facets.corners.set(initial, corner * STRIDE + INITIAL);
      facets.corners.set(normal, corner * STRIDE + NORMAL);
    });
    const surface = new Surface(body, cornerCount, facets);
    return surface.replaced((polygon) => body.space.split(polygon, STRIDE))[0].refined();
  }

  /** A body's whole outside. */
  static around(body: Body): Surface {
    const { dimension, corners, normals } = body.solid.facets;
    const boundary = body.mesh?.boundary;
    const markers = Array.from({ length: corners.length / 3 }, (_, corner) => {
      const parent = Math.floor(corner / dimension);
      const initial = pointAt(corners, 3 * corner);
      const chart = boundary ? pointAt(boundary.local, 3 * corner) : initial;
      return { host: boundary?.hosts[parent] ?? -1, parent, chart, initial, normal: pointAt(normals, 3 * corner) };
    });
    return Surface.of(body, dimension, markers);
  }

  get count(): number {
    return this.facets.count;
  }

  polygon(facet: number): number[] {
    const width = this.cornerCount * STRIDE;
    const polygon: number[] = [];
    for (let i = 0; i < width; i++) polygon.push(this.facets.corners[facet * width + i]);
    return polygon;
  }

  corner(facet: number, corner: number, part: number): Point {
    return pointAt(this.facets.corners, (facet * this.cornerCount + corner) * STRIDE + part);
  }

  corners(facet: number, part: number): Point[] {
    return Array.from({ length: this.cornerCount }, (_, corner) => this.corner(facet, corner, part));
  }

  centre(facet: number, part: number): Point {
    let sum: Point = [0, 0, 0];
    for (let i = 0; i < this.cornerCount; i++) sum = add(sum, this.corner(facet, i, part), 1 / this.cornerCount);
    return sum;
  }

  pick(facets: ArrayLike<number>): Surface {
    return new Surface(this.body, this.cornerCount, pickRows(this.facets, facets));
  }

  /** The part that began within all the bounds. */
  within(bounds: readonly HalfSpace[]): Surface {
    const tolerance = 1e-6 * this.body.tolerance;
    const cut = (polygon: number[], half: HalfSpace): number[] =>
      cutPolygon(polygon, STRIDE, half, INITIAL, tolerance)[0];
    return this.replaced((polygon) => [bounds.reduce(cut, polygon)])[0];
  }

  withState(width: number): Surface {
    resetColumn(this.facets, 'state', width);
    return this;
  }

  /** Every corner of every facet. */
  anchors(): Anchors {
    const count = this.count * this.cornerCount;
    const host = new Float64Array(count);
    const chart = new Float64Array(3 * count);
    for (let corner = 0; corner < count; corner++) {
      host[corner] = this.facets.host[Math.floor(corner / this.cornerCount)];
      for (let axis = 0; axis < 3; axis++)
        chart[3 * corner + axis] = this.facets.corners[corner * STRIDE + CHART + axis];
    }
    return { count, host, chart };
  }

  /** Follows a step's nodal displacement, and halves the facets that have grown long. */
  move(increment: Float64Array): void {
    const { body } = this;
    const { corners } = this.facets;
    const { space } = body;
    const known =
      space.fixed && this.sampled?.facets === this.facets && this.sampled.ids === space.ids
        ? this.sampled.shapes
        : undefined;
    const shapes = known ?? space.chartShapes(body, this.anchors());
    if (space.fixed) this.sampled = { facets: this.facets, ids: space.ids, shapes };
    const moves = interpolate(shapes, increment, 3);
    for (let from = 0, at = 0; from < moves.length; from += 3, at += STRIDE) {
      for (let i = 0; i < 3; i++) {
        corners[at + DISPLACEMENT + i] += moves[from + i];
        if (!space.fixed) corners[at + CHART + i] += moves[from + i];
      }
    }
    this.facets = this.refined().facets;
  }

  resetDisplacement(): void {
    const { corners } = this.facets;
    for (let at = 0; at < corners.length; at += STRIDE)
      corners.copyWithin(at + DATUM, at + DISPLACEMENT, at + DISPLACEMENT + 3);
  }

  archive(archive: Archive): void {
    this.facets = archive.table('facets', this.facets);
  }

  /** Each facet gives way to the polygons made from it, which inherit its host, parent and state. Their facets are listed. */
  replaced(pieces: (polygon: number[], facet: number) => number[][]): [Surface, number[]] {
    const rows: number[] = [];
    const simplices: number[][] = [];
    for (let facet = 0; facet < this.count; facet++) {
      for (const piece of pieces(this.polygon(facet), facet)) {
        if (piece.length < this.cornerCount * STRIDE) continue;
        for (const simplex of simplicesOf(piece, STRIDE)) {
          rows.push(facet);
          simplices.push(simplex);
        }
      }
    }
    const surface = this.pick(rows);
    simplices.forEach((simplex, row) => surface.facets.corners.set(simplex, row * simplex.length));
    return [surface, rows];
  }

  private refined(): Surface {
    const { body, cornerCount } = this;
    if (body.space.fixed || cornerCount === 1) return this;
    const perCell = new Float64Array(9);
    let [edges, volume]: [Float64Array | undefined, number] = [undefined, 0];
    const measureAt = (facet: number): number => {
      const own = body.space.cellEdges(body, this.facets.host[facet], this.corner(facet, 0, CHART));
      return own === edges ? volume : (volume = invert((edges = own), perCell));
    };
    /** The corner at which the longest edge starts, or -1 if no edge is too long. */
    const longEdge = (corners: ArrayLike<number>, first: number): number => {
      let found = -1;
      for (let i = 0, longest = LONGEST_EDGE[cornerCount]; i < cornerCount; i++) {
        const [from, to] = [first + i * STRIDE + CHART, first + ((i + 1) % cornerCount) * STRIDE + CHART];
        const length = norm(transform(perCell, 0, subtract(pointAt(corners, to), pointAt(corners, from))));
        if (length > longest) [found, longest] = [i, length];
      }
      return found;
    };
    const halves = (polygon: number[]): number[][] => {
      const edge = longEdge(polygon, 0);
      if (edge < 0) return [polygon];
      const corners = Array.from({ length: cornerCount }, (_, i) => polygon.slice(i * STRIDE, (i + 1) * STRIDE));
      const ends = [edge, (edge + 1) % cornerCount];
      const middle = between(corners[ends[0]], corners[ends[1]], 0.5);
      return ends.flatMap((end) => halves(corners.with(end, middle).flat()));
    };
    const isLong = (facet: number): boolean =>
      measureAt(facet) !== 0 && longEdge(this.facets.corners, facet * cornerCount * STRIDE) >= 0;
    if (rowsWhere(this.count, isLong).length === 0) return this;
    return this.replaced((polygon, facet) => (isLong(facet) ? halves(polygon) : [polygon]))[0];
  }
}
