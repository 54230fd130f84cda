import { areaNormal } from '../../geometry/facets.ts';
import type { Point } from '../../geometry/types.ts';
import { add, cross, norm, pointAt, subtract, transform, unit } from '../../geometry/vector.ts';
import type { Body } from '../../spaces/body.ts';
import { visitMap } from '../../spaces/mapping.ts';
import { MeshSpace } from '../../spaces/mesh/mesh-space.ts';
import { interpolate, type Patches } from '../../spaces/patches.ts';
import { cellSize, type Anchors } from '../../spaces/space.ts';
import { CHART, DISPLACEMENT, INITIAL, NORMAL } from '../../spaces/surface.ts';
import { blend, bulge, cornerKey, cornerNormals } from './smoothing.ts';

/** Rules of degree 3 that include the corners, since a body touches with those first. Each row ends with its weight. */
// prettier-ignore
export const RULES = {
  2: [[1, 0, 1 / 6], [0, 1, 1 / 6], [0.5, 0.5, 2 / 3]],
  3: [
    [1, 0, 0, 1 / 20], [0, 1, 0, 1 / 20], [0, 0, 1, 1 / 20],
    [0.5, 0.5, 0, 2 / 15], [0, 0.5, 0.5, 2 / 15], [0.5, 0, 0.5, 2 / 15],
    [1 / 3, 1 / 3, 1 / 3, 9 / 20],
  ],
};

export interface Place {
  facet: number;
  /** Barycentric. */
  weights: ArrayLike<number>;
}

export interface Spot {
  position: Point;
  normal: Point;
  /** The length or area of its facet, if all of that were stretched as it is here. */
  extent: number;
}

export interface Site extends Place, Spot {
  /** Its row in the rule. */
  point: number;
  area: number;
  /** Of the cell or element. */
  size: number;
}

/** At the corners of each facet. */
interface Normals {
  now: Point[][];
  before?: Point[][];
}

/** A body's surface where it is now, displaced even at small strain, or where a nodal `increment` would take it. */
export class Skin {
  readonly body: Body;
  readonly corners: Point[][];
  private readonly nodes?: Float64Array;
  private readonly sizes: number[] = [];
  private all?: Site[];
  private readonly firstSites: number[] = [];
  private least?: number;
  private normals?: Normals;

  constructor(body: Body, increment?: Float64Array) {
    const { surface, space } = body;
    const moves = increment && interpolate(space.chartShapes(body, surface.anchors()), increment, 3);
    this.body = body;
    this.corners = Array.from({ length: surface.count }, (_, facet) =>
      this.partOf(facet, INITIAL).map((initial, corner) => {
        const now = add(initial, surface.corner(facet, corner, DISPLACEMENT));
        return moves ? add(now, pointAt(moves, 3 * (facet * surface.cornerCount + corner))) : now;
      }),
    );
    if (space instanceof MeshSpace)
      this.nodes = space.initialNodes.map((x, i) => x + space.displacement[i] + (increment?.[i] ?? 0));
  }

  /** Facet after facet, each with the whole rule. */
  get sites(): Site[] {
    if (this.all) return this.all;
    const { frame } = this.body.space;
    const rule = RULES[frame.dimension];
    const places = this.corners.flatMap((_, facet) =>
      this.isOuter(facet) ? rule.map((weights, point) => ({ facet, weights, point })) : [],
    );
    return (this.all = this.spotsAt(places).map(({ position, normal, extent }, i) => {
      const { facet, weights, point } = places[i];
      const size = this.sizeAt(facet);
      this.firstSites[facet] ??= i;
      // A site on the axis stands for a small disc.
      const area = weights[frame.dimension] * extent * frame.breadth(Math.max(position[0], size / 100));
      return { facet, weights, point, position, normal, extent, size, area };
    }));
  }

  /** Points that were elements also have faces towards the elements that remain. */
  isOuter(facet: number): boolean {
    return this.body.surface.facets.parent[facet] >= 0;
  }

  /** The size of the smallest cell or element. */
  get finest(): number {
    return (this.least ??= this.sites.reduce((least, { size }) => Math.min(least, size), Infinity));
  }

  /** The number of the nearest site on the same facet. */
  siteNear({ facet, weights }: Place): number {
    const rule = RULES[this.body.space.frame.dimension];
    const aways = rule.map((row) => Math.hypot(...row.slice(0, -1).map((weight, i) => weight - weights[i])));
    return this.firstSites[facet] + aways.indexOf(Math.min(...aways));
  }

  sizeAt(facet: number): number {
    const { surface } = this.body;
    return (this.sizes[facet] ??= cellSize(this.body, surface.facets.host[facet], surface.centre(facet, CHART)));
  }

  initialAt({ facet, weights }: Place): Point {
    return blend(this.partOf(facet, INITIAL), weights);
  }

  shapesAt(places: readonly Place[]): Patches {
    return this.body.sample(this.anchorsOf(places));
  }

  spotsAt(places: readonly Place[]): Spot[] {
    const { body, nodes } = this;
    if (!nodes) return places.map((place) => this.spotOnFacet(place));
    const spots = new Array<Spot>(places.length);
    const shapes = body.space.chartShapes(body, this.anchorsOf(places));
    visitMap(body.space.frame, shapes, nodes, (i, position, jacobian) => {
      const [first, ...rest] = this.partOf(places[i].facet, CHART);
      const [a, b] = rest.map((corner) => transform(jacobian, 0, subtract(corner, first)));
      const outward = cross(a, b ?? [0, 0, 1]);
      spots[i] = { position: pointAt(position, 0), normal: unit(outward), extent: norm(outward) / rest.length };
    });
    return spots;
  }

  private spotOnFacet({ facet, weights }: Place): Spot {
    const corners = this.corners[facet];
    const outward = areaNormal(corners);
    const { now, before } = (this.normals ??= this.smooth());
    const normal = unit(blend(now[facet], weights));
    let height = bulge(corners, now[facet], weights);
    if (before) {
      const initial = this.partOf(facet, INITIAL);
      height += bulge(initial, this.partOf(facet, NORMAL), weights) - bulge(initial, before[facet], weights);
    }
    return {
      position: add(blend(corners, weights), normal, height),
      normal,
      extent: norm(outward) / (corners.length - 1),
    };
  }

  /** Flat facets would cut the curve that the basis gives them. A curved shape keeps the curvature that it began with. */
  private smooth(): Normals {
    const { solid, tolerance } = this.body;
    const initial = this.corners.map((_, facet) => this.partOf(facet, INITIAL));
    const keys = initial.map((corners, facet) =>
      this.partOf(facet, NORMAL).map((normal, i) => cornerKey(corners[i], unit(normal), tolerance)),
    );
    return {
      now: cornerNormals(this.corners, keys, 100 * tolerance),
      before: solid.facets.sag > 0 ? cornerNormals(initial, keys, 100 * tolerance) : undefined,
    };
  }

  private anchorsOf(places: readonly Place[]): Anchors {
    const chart = new Float64Array(3 * places.length);
    places.forEach(({ facet, weights }, i) => chart.set(blend(this.partOf(facet, CHART), weights), 3 * i));
    return { count: places.length, host: places.map(({ facet }) => this.body.surface.facets.host[facet]), chart };
  }

  private partOf(facet: number, part: number): Point[] {
    const { surface } = this.body;
    const corners = [surface.corner(facet, 0, part), surface.corner(facet, 1, part)];
    if (surface.cornerCount === 3) corners.push(surface.corner(facet, 2, part));
    return corners;
  }
}
