import { areaNormal, cornersOf, facetCount } from '../../geometry/facets.ts';
import { FacetTree, type Nearest } from '../../geometry/nearest.ts';
import type { Facets, Point } from '../../geometry/types.ts';
import { dot, norm, pointAt, subtract, unit } from '../../geometry/vector.ts';

/** Two surfaces face each other if the product of their normals is below minus this. */
const FACING = 0.1;
/** In cells: how far a site may stand out over an edge and still be carried. */
const OVERHANG = 0.05;
/** In cells: a site no deeper than this behind a facet is taken to press on it without further questions. */
const SHALLOW = 1e-3;
/** The slope of the wedge over a kink in which a distant site still belongs to the facet beside it. */
const WEDGE = 0.3;
/** A site leaves through a facet that faces it, unless another way out is this many times shorter. */
const DETOUR = 4;

/** A site of the opposite surface. */
export interface Seeker {
  /** At the start of the step, and where it is expected at the end. */
  from: Point;
  to: Point;
  normal: Point;
  size: number;
}

/** A closed surface of facets, which finds the place that a site faces. */
export class Outside {
  readonly facets: Pick<Facets, 'dimension' | 'corners'>;
  readonly normals: Point[];
  private readonly tree: FacetTree;

  /** A facet that is not `exposed` gets no normal, so that it faces nothing. */
  constructor(facets: Pick<Facets, 'dimension' | 'corners'>, exposed: readonly boolean[] = []) {
    this.facets = facets;
    this.tree = new FacetTree(facets);
    this.normals = Array.from({ length: facetCount(facets) }, (_, facet) =>
      exposed[facet] === false ? [0, 0, 0] : unit(areaNormal(cornersOf(facets, facet))),
    );
  }

  /** The distance to the nearest of the points. */
  distanceTo(points: readonly Point[]): number {
    return points.reduce((least, point) => this.tree.nearest(point, least)?.distance ?? least, Infinity);
  }

  find(seeker: Seeker, within: number): Nearest | undefined {
    const { from, to } = seeker;
    const travel = norm(subtract(to, from));
    return this.findAt(to, seeker, within + travel) ?? (travel > 0 ? this.findAt(from, seeker, within) : undefined);
  }

  private findAt(point: Point, seeker: Seeker, within: number): Nearest | undefined {
    const { normals } = this;
    const found = this.tree.nearest(point, within, (facet) => dot(normals[facet], seeker.normal) < -FACING);
    if (!found) return undefined;
    const height = this.heightOver(found, point);
    const beside = Math.sqrt(Math.max(0, found.distance ** 2 - height ** 2));
    if (beside > OVERHANG * seeker.size + WEDGE * Math.max(height, 0)) return undefined;
    const depth = -this.heightOver(found, seeker.from);
    return depth <= SHALLOW * seeker.size || this.hasEntered(seeker, depth) ? found : undefined;
  }

  /** Whether a site behind a facet went in through it, and is not on the far side of the body or beside it. */
  private hasEntered({ from, normal, size }: Seeker, depth: number): boolean {
    const nearest = this.tree.nearest(from);
    if (!nearest) return false;
    const height = this.heightOver(nearest, from);
    const facing = -dot(this.normals[nearest.facet], normal);
    if (facing > FACING) return height < OVERHANG * size && nearest.distance < Math.abs(height) + OVERHANG * size;
    if (facing < -0.5 && height > 0) return false;
    return depth <= OVERHANG * size || (depth <= -DETOUR * height && nearest.distance < -2 * height);
  }

  private heightOver({ facet }: Nearest, point: Point): number {
    const { corners, dimension } = this.facets;
    return dot(subtract(point, pointAt(corners, 3 * dimension * facet)), this.normals[facet]);
  }
}
