import type { Point } from '../../geometry/types.ts';
import { add, AXES, dot, pointAt, unit } from '../../geometry/vector.ts';
import { Condition, type Setting } from '../../model/condition.ts';
import type { Model } from '../../model/model.ts';
import { componentsOf } from '../../model/timing.ts';
import type { ConditionSpec, StageSpec } from '../../problem/types.ts';
import type { Archive } from '../../spaces/archive.ts';
import type { Body } from '../../spaces/body.ts';
import type { Frame } from '../../spaces/frame.ts';
import { handoverOf, type Handover } from '../../spaces/handover.ts';
import { facetsAt, markNodes, markPoints, markSides, nodeOf, nodesOn, pickNodeSet } from '../../spaces/region.ts';
import { surfaceSites, type SurfaceSite } from '../../spaces/surface-sites.ts';
import { INITIAL, NORMAL, type Surface } from '../../spaces/surface.ts';
import { rowsWhere } from '../../spaces/table.ts';
import type { Term } from '../../terms/term.ts';
import { waterStiffness } from '../water/porosity.ts';
import { DeadLoad } from './dead-load.ts';
import { NORMAL_DIRECTION, PrescribedMotion } from './prescribed-motion.ts';
import { GAP, OVERRIDDEN, ownDirections, SPEED, STATE_WIDTH, TRACTION, Wall } from './support-state.ts';
import { SupportTerm } from './support-term.ts';
import { Tie } from './support-tie.ts';
import { WallCheck } from './wall-check.ts';

/** Unit vectors whose product is this near 1 are one direction. */
const PARALLEL = 1e-9;

/** A `displacement`, `rotation`, `acceleration` or `tie`, on a surface, a wall or a whole body. */
export class Support extends Condition {
  override readonly role = 'support';
  readonly motion: PrescribedMotion;
  readonly tie?: Tie;
  /** The ties that it drives while both are in force. */
  readonly driven: Tie[] = [];
  private readonly wall?: Wall;

  constructor(spec: ConditionSpec, stage: StageSpec, frame: Frame) {
    super(spec, stage);
    const { quantity, where } = spec;
    this.motion = new PrescribedMotion(this.timing, frame);
    if (quantity.kind === 'tie') this.tie = new Tie(this, quantity.axis, (body) => this.pick(body));
    else if (where?.locus?.kind === 'wall') this.wall = new Wall(where, where.locus);
  }

  terms({ unknowns, stage, problem: { water: spec } }: Setting): Term[] {
    const regions = this.activeRegions();
    const tie = this.tie && regions.length > 0 ? unknowns.addFree({ size: 1 }) : undefined;
    const { motion, resultant, wall } = this;
    const terms = regions.map((region) => {
      const rows = rowsWhere(region.count, (facet) => wall?.isNear(region, facet) ?? true);
      const { body } = region;
      const water = stage.regime.inertia && spec?.bulk !== Infinity ? waterStiffness(body, 0, spec) : 0;
      return new SupportTerm({ motion, resultant, wall, tie, water }, unknowns.displacement(body.space), region, rows);
    });
    if (tie && this.tie) return [...terms, this.tie.drive(tie, terms)];
    if (!wall || !motion.directions.some((direction) => wall.stops(direction))) return terms;
    return [
      ...terms,
      ...regions.map((region) => new WallCheck(wall, unknowns.displacement(region.body.space), region)),
    ];
  }

  /** The forces that it last exerted, as dead loads of the `bearer`. */
  lastForces(bearer: Condition, { unknowns }: Setting): Term[] {
    return this.activeRegions().map((region) => {
      const { body, facets } = region;
      const { sites, patches } = surfaceSites(region);
      const force = ({ facet, reach, smoothNormal }: SurfaceSite): Point =>
        ownDirections(region, facet, this.motion.directions).reduce<Point>(
          (sum, direction) => {
            const along = direction === NORMAL_DIRECTION ? (this.wall?.normal ?? smoothNormal) : AXES[direction];
            return add(sum, along, -reach * facets.state[STATE_WIDTH * facet + TRACTION + direction]);
          },
          [0, 0, 0],
        );
      return new DeadLoad(bearer, unknowns.displacement(body.space), {
        body,
        patches,
        spot: (site) => sites[site],
        position: (site) => sites[site].position,
        force: (site) => force(sites[site]),
      });
    });
  }

  /** The directions that it holds at a point of one of a body's initial facets. */
  holds(body: Body, parent: number, point: Point): number[] {
    return !this.tie && this.covers(body, parent, point) ? this.motion.directions : [];
  }

  /** Where two supports hold the same direction of a facet, an edge or a point, the later one does. On a tie, the tie does. */
  yieldTo(later: readonly Support[]): void {
    const ties = this.driven.filter(({ support }) => support.timing.inForce);
    for (const region of this.regions) {
      const { body, cornerCount, facets } = region;
      const isFacets = cornerCount === body.space.frame.dimension;
      // The points of a whole body are too many to look for, and those of converting elements pass their state on.
      if (!isFacets && (!this.spec.where || body.converted)) continue;
      const atPoints = isFacets ? [] : later.map((other) => other.holdsOfPoints(body));
      for (let row = 0; row < region.count; row++) {
        const centre = region.centre(row, INITIAL);
        const normal = unit(region.centre(row, NORMAL));
        const taken = isFacets
          ? later.flatMap((other) =>
              other.holds(body, facets.parent[row], centre).map((direction) => ({ direction, normal })),
            )
          : atPoints.flatMap((holdsAt) => holdsAt(region, row));
        for (const tie of ties) if (tie.covers(region, row, centre)) taken.push({ direction: tie.axis, normal });
        facets.state[STATE_WIDTH * row + OVERRIDDEN] = this.tie
          ? 0
          : takenDirections(taken, this.wall?.normal ?? normal);
      }
    }
  }

  /** Holds those of some points that lie in a body, each with its normal. */
  holdPoints(body: Body, points: readonly { initial: Point; normal: Point }[]): void {
    const inside = points.filter(({ initial }) => !body.origin && body.solid.contains(initial, body.tolerance));
    if (inside.length === 0) return;
    const [places, normals] = [inside.map(({ initial }) => initial), inside.map(({ normal }) => normal)];
    const region = markSides(body, places, normals).withState(STATE_WIDTH);
    this.keep(region, handoverOf(region));
  }

  override archive(archive: Archive): void {
    super.archive(archive);
    this.tie?.archive(archive);
  }

  /** Drops the speed that an acceleration has built up. */
  halt(): void {
    for (const { state } of this.regions.map(({ facets }) => facets))
      for (let at = 0; at < state.length; at += STATE_WIDTH) state.fill(0, at + SPEED, at + OVERRIDDEN);
  }

  /** Takes over the forces and the speed of the support that it replaces. Returns whether it took all the forces. */
  inherit(): boolean {
    const earlier = this.predecessor;
    if (!isSupport(earlier)) return false;
    const same = (a: Float64Array, b: Float64Array): boolean =>
      a.length === b.length && a.every((value, i) => value === b[i]);
    const alike =
      this.regions.length === earlier.regions.length &&
      this.regions.every(({ facets }, i) => same(facets.corners, earlier.regions[i].facets.corners));
    if (!alike) return false;
    const shared = earlier.motion.directions.filter((direction) => this.motion.directions.includes(direction));
    const parts = [TRACTION, GAP, ...(this.spec.quantity.kind === 'acceleration' ? [SPEED] : [])];
    const places = shared.flatMap((direction) => parts.map((part) => part + direction));
    this.regions.forEach(({ facets: { state } }, i) => {
      const from = earlier.regions[i].facets.state;
      for (let at = 0; at < state.length; at += STATE_WIDTH)
        for (const place of places) state[at + place] = from[at + place];
    });
    return shared.length === earlier.motion.directions.length;
  }

  protected override regionOn(body: Body): Surface | undefined {
    const picked = this.pick(body);
    const bySide = !this.wall && this.motion.directions.includes(NORMAL_DIRECTION);
    return picked && (nodesOn(picked, bySide) ?? picked).withState(STATE_WIDTH);
  }

  protected override handoverOf(region: Surface): Handover | undefined {
    const isNodes = region.body.converted && region.cornerCount === 1 && region.facets.parent[0] >= 0;
    return handoverOf(region, isNodes ? this.pick(region.body) : undefined);
  }

  /** What it holds at any row of another region of a body. */
  private holdsOfPoints(body: Body): (other: Surface, row: number) => Held[] {
    const region = this.regions.find((own) => own.body === body);
    if (!region || this.wall || this.tie) return () => [];
    const heldOn = (row: number): Held[] =>
      this.motion.directions.map((direction) => ({ direction, normal: unit(region.centre(row, NORMAL)) }));
    if (region.cornerCount > 1) return (other, row) => facetsAt(region, other.centre(row, INITIAL)).flatMap(heldOn);
    const keyOf = (of: Surface, row: number): number | string => nodeOf(of, row) ?? of.centre(row, INITIAL).join();
    const rows = new Map<number | string, number[]>();
    for (let row = 0; row < region.count; row++) {
      const key = keyOf(region, row);
      rows.set(key, [...(rows.get(key) ?? []), row]);
    }
    return (other, row) => rows.get(keyOf(other, row))?.flatMap(heldOn) ?? [];
  }

  private pick(body: Body): Surface | undefined {
    const { where } = this.spec;
    const isRoller = this.motion.directions.includes(NORMAL_DIRECTION);
    // The nodes of a set carry no normal, so a value that uses one acts on the set's sides.
    const needsSides =
      isRoller ||
      componentsOf(this.spec).some((value) => [...(value?.uses ?? [])].some((name) => name.startsWith('n')));
    this.wall?.checkSide(body);
    const picked = this.wall
      ? body.surface.pick(rowsWhere(body.surface.count, () => true))
      : where
        ? ((needsSides ? undefined : pickNodeSet(body, where)) ?? super.regionOn(body))
        : wholeBody(body);
    return needsSides ? this.requireArea(picked && offAxis(picked)) : picked;
  }
}

export const isSupport = (condition?: Condition): condition is Support => condition?.role === 'support';
export const supportsInForce = (model: Model): Support[] => model.conditionsInForce().filter(isSupport);

/** Has each support in force yield to the later ones, and returns them. */
export function shareOut(model: Model): Support[] {
  const supports = supportsInForce(model);
  supports.forEach((support, i) => support.yieldTo(supports.slice(i + 1)));
  return supports;
}

/** A direction that a support holds, with the normal that it has there. */
interface Held {
  direction: number;
  normal: Point;
}

/** One bit for each direction that is held already: an axis by a normal along it, or a normal by the axes that span it. */
function takenDirections(taken: readonly Held[], own: Point): number {
  const alongs = taken.map(({ direction, normal }) => (direction === NORMAL_DIRECTION ? normal : AXES[direction]));
  const isTaken = (along: Point): boolean => alongs.some((other) => Math.abs(dot(other, along)) > 1 - PARALLEL);
  const axes = AXES.map(isTaken);
  const spanned = own.reduce((sum, part, axis) => sum + (axes[axis] ? part ** 2 : 0), 0) > 1 - PARALLEL;
  return [...axes, spanned || isTaken(own)].reduce((mask, is, direction) => mask | (Number(is) << direction), 0);
}

/** The axis of an axisymmetric body is no side of it, unless it is all that was picked. */
function offAxis(surface: Surface): Surface {
  const { space, tolerance } = surface.body;
  if (!space.frame.axisymmetric) return surface;
  const rows = rowsWhere(surface.count, (facet) => surface.centre(facet, INITIAL)[0] > tolerance);
  return rows.length > 0 ? surface.pick(rows) : surface;
}

function wholeBody(body: Body): Surface {
  const { mesh, sites } = body;
  if (mesh) return markNodes(body, mesh, [...Array(mesh.nodes.length / 3).keys()]);
  return markPoints(
    body,
    Array.from({ length: sites.count }, (_, i) => pointAt(sites.initial, 3 * i)),
  );
}
