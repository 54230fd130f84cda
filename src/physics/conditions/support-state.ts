import { InputError } from '../../errors.ts';
import { withinRanges } from '../../geometry/select.ts';
import type { Locus, Point, Where } from '../../geometry/types.ts';
import { add, AXES, scale } from '../../geometry/vector.ts';
import type { Body } from '../../spaces/body.ts';
import { cellSize } from '../../spaces/space.ts';
import { CHART, DISPLACEMENT, INITIAL, type Surface } from '../../spaces/surface.ts';
import { NORMAL_DIRECTION } from './prescribed-motion.ts';

/** What a support keeps on each facet. The first three have one number for each of x, y, z and the normal. */
export const TRACTION = 0;
export const GAP = 4;
export const SPEED = 8;
/** One bit for each direction that a later support holds. */
export const OVERRIDDEN = 12;
/** 1 once the facet has reached a wall. */
export const CAUGHT = 13;
export const STATE_WIDTH = 14;

/** Those of a support's directions that no later support holds on a facet. */
export function ownDirections({ facets }: Surface, facet: number, directions: readonly number[]): number[] {
  return directions.filter((direction) => !(facets.state[STATE_WIDTH * facet + OVERRIDDEN] & (1 << direction)));
}

/** No surface is expected to cover more cells than this in one step. */
const REACH = 3;

/** A plane that is fixed in space, and holds the facets that reach it. */
export class Wall {
  readonly axis: number;
  /** Towards the wall, from the material. */
  readonly normal: Point;
  private readonly where: Where;
  private readonly at: number;

  constructor(where: Where, { axis, side, at }: Extract<Locus, { kind: 'wall' }>) {
    this.where = where;
    this.axis = axis;
    this.at = at;
    this.normal = scale(AXES[axis], side === 'min' ? -1 : 1);
  }

  /** How far a point lies beyond the wall. */
  depth(point: Point): number {
    return (point[this.axis] - this.at) * this.normal[this.axis];
  }

  /** Whether holding this direction keeps material from passing. */
  stops(direction: number): boolean {
    return direction === this.axis || direction === NORMAL_DIRECTION;
  }

  depthOfFacet(region: Surface, facet: number): number {
    return this.depth(centreOf(region, facet));
  }

  isNear(region: Surface, facet: number): boolean {
    const { body, facets } = region;
    if (facets.state[STATE_WIDTH * facet + CAUGHT]) return true;
    const centre = centreOf(region, facet);
    const reach = REACH * cellSize(body, facets.host[facet], region.centre(facet, CHART));
    return this.depth(centre) > -reach && this.spans(centre, body.tolerance);
  }

  spans(point: Point, tolerance: number): boolean {
    return withinRanges(this.where, ...point, tolerance);
  }

  checkSide({ solid, tolerance, spec }: Body): void {
    if (this.where.ranges.some(Boolean) || Math.max(this.depth(solid.min), this.depth(solid.max)) <= tolerance) return;
    throw new InputError(
      `"${spec.name}" starts beyond this wall`,
      'Move the body, or the `min` or `max` of the grid.',
      this.where.place,
    );
  }
}

export function centreOf(region: Surface, facet: number): Point {
  return add(region.centre(facet, INITIAL), region.centre(facet, DISPLACEMENT));
}
