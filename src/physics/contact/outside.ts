import { areaNormal, cornersOf, encloses, facetCount } from '../../geometry/facets.ts';
import { FacetTree, type Nearest } from '../../geometry/nearest.ts';
import type { Facets, Point } from '../../geometry/types.ts';
import { add, distance, dot, norm, pointAt, subtract, unit } from '../../geometry/vector.ts';
import type { Site } from './skin.ts';
import { blend } from './smoothing.ts';

/** Two surfaces face each other if the product of their normals is below minus the first, and squarely if below minus the second. */
const FACING = 0.1;
const OPPOSED = 0.5;
/** In cells: how far a site may stand out over an edge and still be carried. */
const OVERHANG = 0.05;
/** In cells: a site no deeper than this behind a facet is taken to press on it without further questions. */
const SHALLOW = 1e-3;
/** The slope of the wedge over a kink in which a distant site still belongs to the facet beside it. */
const WEDGE = 0.3;
/** A site leaves through a facet that faces it, unless another way out is this many times shorter. */
const DETOUR = 4;
/** In cells: a step that takes a point off its own facet, and no further. */
const HAIR = 1e-6;

/** A site of the opposite surface. */
export interface Seeker {
  /** At the start of the step, and where it is expected at the end. */
  from: Point;
  to: Point;
  normal: Point;
  size: number;
  /** How deep a press fit may still hold it behind the surface. */
  sunk: number;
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

  /**
   * For a site of this surface itself. It lies behind the far side of its own part too, so a facet that it is well
   * behind counts only if there is material just outside the site, and further in along its own facet.
   */
  findOwn({ facet, weights, size, extent }: Site, within: number): Nearest | undefined {
    const { facets, normals, tree } = this;
    const corners = cornersOf(facets, facet);
    const point = blend(corners, weights);
    const faces = (other: number): boolean => dot(normals[other], normals[facet]) < -FACING;
    const depthIn = (other: number): number => -this.heightOver({ facet: other }, point);
    // Less than the element is thick and the facet is wide, or a part would catch its own back or side.
    const width =
      corners.length === 2
        ? extent
        : extent / Math.max(...corners.map((corner, i) => distance(corner, corners[(i + 1) % 3])));
    const shallow = OVERHANG * Math.min(width, size ** facets.dimension / extent);
    let found = tree.nearest(point, within, faces);
    if (found && depthIn(found.facet) > shallow) {
      const centre = blend(
        corners,
        corners.map(() => 1 / corners.length),
      );
      const share = Math.min(1, depthIn(found.facet) / DETOUR / distance(centre, point));
      const outside = add(blend([point, centre], [1 - share, share]), normals[facet], HAIR * size);
      if (!encloses(facets, tree, outside))
        found = tree.nearest(point, within, (other) => faces(other) && depthIn(other) <= shallow);
    }
    return found && this.isOver(found, point, size) ? found : undefined;
  }

  private findAt(point: Point, seeker: Seeker, within: number): Nearest | undefined {
    const { normals } = this;
    const { from, normal, size, sunk } = seeker;
    const nearest = (facing: number, reach: number): Nearest | undefined => {
      const found = this.tree.nearest(point, within, (facet) => dot(normals[facet], normal) < -facing);
      return found && this.isOver(found, point, size, reach) ? found : undefined;
    };
    const depthIn = (found: Nearest): number => -this.heightOver(found, from);
    // In a press fit, the side of the other body may be nearer than the face that the site is to be pressed out of.
    const fit = sunk > 0 && nearest(OPPOSED, sunk);
    if (fit && depthIn(fit) > 0 && depthIn(fit) <= sunk + OVERHANG * size) return fit;
    const found = nearest(FACING, 0);
    return found && (depthIn(found) <= SHALLOW * size || this.hasEntered(seeker, depthIn(found))) ? found : undefined;
  }

  private isOver(found: Nearest, point: Point, size: number, sunk = 0): boolean {
    const height = this.heightOver(found, point);
    const beside = Math.sqrt(Math.max(0, found.distance ** 2 - height ** 2));
    return beside <= OVERHANG * size + WEDGE * Math.max(height, Math.min(-height, sunk));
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

  private heightOver({ facet }: Pick<Nearest, 'facet'>, point: Point): number {
    const { corners, dimension } = this.facets;
    return dot(subtract(point, pointAt(corners, 3 * dimension * facet)), this.normals[facet]);
  }
}
