import type { Point } from '../../geometry/types.ts';
import { add, AXES, boundsOf, norm, scale, subtract } from '../../geometry/vector.ts';
import { sumOf } from '../../math/arrays.ts';
import { constantPatches, leadingNodes } from '../../spaces/patches.ts';
import { nodeOf } from '../../spaces/region.ts';
import { positionAfter, surfaceSites, type SurfaceSite } from '../../spaces/surface-sites.ts';
import type { Surface } from '../../spaces/surface.ts';
import { rowsWhere } from '../../spaces/table.ts';
import { Integral, valueParts } from '../../terms/integral.ts';
import type { Resultant } from '../../terms/resultant.ts';
import type { ArtificialEnergy, Assembly, Operand, Restrain, Solution, Start, Step, Term } from '../../terms/term.ts';
import type { Field } from '../../terms/unknowns.ts';
import { NORMAL_DIRECTION, type PrescribedMotion } from './prescribed-motion.ts';
import { CAUGHT, GAP, ownDirections, SPEED, STATE_WIDTH, TRACTION, type Wall } from './support-state.ts';

/** The penalty, in stiffnesses of one cell. A wall is softer until it has caught a facet, so that Newton finds it. */
const PENALTY = 1000;
const BEFORE_CAUGHT = 0.01;

export interface Holder {
  motion: PrescribedMotion;
  resultant: Resultant;
  wall?: Wall;
  /** The common displacement of a tied surface. */
  tie?: Field;
  /** The bulk modulus of undrained water, where no later solve takes back what the penalty gives. */
  water: number;
}

/** One direction at one site. */
interface Hold {
  site: SurfaceSite;
  direction: number;
  along: Point;
  /** Where its facet's state starts. */
  row: number;
  increment: number;
  /** What the step's displacement along it should be. */
  target: number;
  stiffness: number;
  traction: number;
  /** Only pushes. */
  oneSided: boolean;
  /** Set where an unknown is fixed in place of a penalty. */
  reaction?: (residual: Float64Array) => number;
}

/**
 * Holds a surface. Mesh nodes are fixed exactly along axes. Elsewhere a penalty acts, on top of a traction that each
 * facet carries from step to step, so that the penalty only bears what the last step added.
 */
export class SupportTerm implements Term {
  readonly couplings: (readonly Operand[])[];
  readonly sites: SurfaceSite[];
  nonlinear = false;
  private readonly integral: Integral;
  private readonly nodes: number[];
  private holds: Hold[][] = [];
  private penalised = false;
  private turnsTooFar = false;

  /** `rows` are the facets of the region that take part. */
  constructor(
    private readonly holder: Holder,
    private readonly field: Field,
    private readonly region: Surface,
    private readonly rows: number[],
  ) {
    const { sites, patches } = surfaceSites(region.pick(rows));
    this.sites = sites;
    const tied = holder.tie ? [{ field: holder.tie, patches: constantPatches(patches, () => 0) }] : [];
    this.integral = new Integral(
      [{ field, patches }, ...tied],
      [...valueParts(field.size), ...valueParts(tied.length, 1, field.size)],
    );
    this.couplings = [this.integral.operands];
    this.nodes = leadingNodes(patches);
  }

  begin(step: Step, start: Start): void {
    const { motion, wall } = this.holder;
    const { body, facets } = this.region;
    const { state } = facets;
    const { shear, bulk, density } = body.typical();
    const confined = body.substance.law.incompressible ? shear * this.confinement() : 0;
    const opening = step.kind === 'velocity' || step.kind === 'acceleration';
    // In dynamics, closing an old gap would do work. Gaps too fine for the grid to close would wind up the tractions,
    // which does no harm unless the surface slides over the grid.
    const closesGap = step.kind === 'step' && !step.stage.regime.inertia && (body.space.fixed || step.last);
    this.turnsTooFar = motion.turnsTooFar(step);
    if (wall) this.catchFacets(wall);
    this.holds = this.sites.map((site, index) => {
      const facet = this.rows[site.facet];
      const row = STATE_WIDTH * facet;
      const stiffness =
        (PENALTY * (3 * shear + bulk / 100 + this.holder.water / 10)) / site.size +
        PENALTY * confined +
        (opening ? (10 * PENALTY * density * site.size) / step.to ** 2 : 0);
      const directions = ownDirections(this.region, facet, motion.directions);
      if (wall && !state[row + CAUGHT]) {
        if (opening || !directions.some((direction) => wall.stops(direction))) return [];
        const target = -wall.depth(add(site.initial, site.displacement));
        return [
          {
            site,
            row,
            direction: wall.axis,
            along: wall.normal,
            increment: 0,
            target,
            stiffness: BEFORE_CAUGHT * stiffness,
            traction: 0,
            oneSided: true,
          },
        ];
      }
      return directions.map((direction): Hold => {
        const along = direction === NORMAL_DIRECTION ? (wall?.normal ?? site.smoothNormal) : AXES[direction];
        const increment = motion.increment(direction, site, step, state[row + SPEED + direction]);
        const target = increment - (closesGap ? state[row + GAP + direction] : 0);
        const hold = {
          site,
          row,
          direction,
          along,
          increment,
          target,
          stiffness,
          traction: state[row + TRACTION + direction],
          oneSided: false,
        };
        const axis = along.findIndex((component) => Math.abs(component) > 1 - 1e-14);
        if (nodeOf(this.region, facet) === undefined || axis < 0 || this.holder.tie) return hold;
        return {
          ...hold,
          reaction: start.prescribe(this.field.first[this.nodes[index]] + axis, target * Math.sign(along[axis])),
        };
      });
    });
    this.penalised = this.holds.some((holds) => holds.some(({ reaction }) => !reaction));
    this.nonlinear = this.holds.some((holds) => holds.some(({ oneSided }) => oneSided));
  }

  assemble(assembly: Assembly): boolean {
    const { size } = this.field;
    if (!this.penalised) return true;
    return this.integral.assemble(assembly, (index, { strain, stress, tangent }, withTangent) => {
      for (const hold of this.holds[index]) {
        const traction = this.tractionOf(hold, this.motionAlong(hold, strain));
        if (hold.reaction || (hold.oneSided && traction === 0)) continue;
        for (let i = 0; i < strain.length; i++) {
          const share = hold.site.reach * (i < size ? hold.along[i] : -1);
          stress[i] += share * traction;
          for (let j = 0; j < strain.length && withTangent; j++)
            tangent[i * strain.length + j] += share * hold.stiffness * (j < size ? hold.along[j] : -1);
        }
      }
      return true;
    });
  }

  accepts(): boolean {
    return !this.turnsTooFar;
  }

  tighten(x: Float64Array): boolean {
    let changed = false;
    // Site by site: a facet's mean would keep the part of the error that varies along it.
    this.integral.evaluate(x, (index, { strain }) => {
      for (const hold of this.holds[index]) {
        if (hold.reaction) continue;
        const before = hold.traction;
        hold.traction = this.tractionOf(hold, this.motionAlong(hold, strain));
        changed ||= !hold.oneSided || hold.traction !== before;
      }
    });
    return changed;
  }

  adopt({ step, x, residual }: Solution): void {
    if (step.kind !== 'acceleration') return;
    const tractions = this.facetMeans(x, (hold, motion) => this.tractionOf(hold, motion, residual));
    for (const hold of this.holds.flat())
      this.region.facets.state[hold.row + TRACTION + hold.direction] = tractions(hold);
  }

  commit({ step, x, residual }: Solution): void {
    const { motion, resultant } = this.holder;
    const { state } = this.region.facets;
    const before = state.slice();
    const tractions = this.facetMeans(x, (hold, moved) => this.tractionOf(hold, moved, residual));
    const gaps = this.facetMeans(x, (hold, moved) => before[hold.row + GAP + hold.direction] + moved - hold.increment);
    const speeds = this.facetMeans(x, (hold) =>
      motion.speedAfter(hold.direction, hold.site, step, before[hold.row + SPEED + hold.direction]),
    );
    this.integral.evaluate(x, (index, { strain }) => {
      const move: Point = [strain[0], strain[1], this.field.size === 3 ? strain[2] : 0];
      for (const hold of this.holds[index]) {
        const { site, row, direction } = hold;
        const traction = this.tractionOf(hold, this.motionAlong(hold, strain), residual);
        resultant.add(scale(hold.along, -site.reach * traction), positionAfter(this.region, site, move));
        if (hold.oneSided) continue;
        resultant.work -= (site.reach * (traction + before[row + TRACTION + direction]) * hold.increment) / 2;
        state[row + TRACTION + direction] = tractions(hold);
        state[row + GAP + direction] = gaps(hold);
        state[row + SPEED + direction] = speeds(hold);
      }
    });
  }

  artificialEnergy(): ArtificialEnergy {
    const { state } = this.region.facets;
    const { shear } = this.region.body.typical();
    let [held, borne] = [0, 0];
    for (const { site, row, direction } of this.holds.flat()) {
      const traction = state[row + TRACTION + direction];
      held += (site.reach * traction * state[row + GAP + direction]) / 2;
      borne += (site.reach * site.size * traction ** 2) / shear;
    }
    const cure = 'use smaller cells, or elements held along the axes';
    return { name: 'the springs of the supports', cure, held, borne };
  }

  /** The sites hold their distance from a wall as it was when they were made. */
  outdated(): boolean {
    const { region } = this;
    const { wall } = this.holder;
    if (!wall) return false;
    const near = rowsWhere(region.count, (facet) => wall.isNear(region, facet));
    return [...this.rows, ...near].some((facet) => !region.facets.state[STATE_WIDTH * facet + CAUGHT]);
  }

  restrain(visit: Restrain): void {
    const partner = this.holder.tie && this.sites[0]?.position;
    this.holds.forEach((holds, index) => {
      for (const { site, along, oneSided } of holds)
        if (!oneSided) visit(this.field.blocks[this.nodes[index]], site.position, along, partner);
    });
  }

  /** An incompressible layer that is held over a width L and is t thick resists with G L² / t³ per area. */
  private confinement(): number {
    if (this.sites.length === 0) return 0;
    const { min, max } = boundsOf(Float64Array.from(this.sites.flatMap(({ initial }) => initial)));
    const area = this.sites.reduce((sum, { reach }) => sum + reach, 0);
    return norm(subtract(max, min)) ** 2 * (area / sumOf(this.region.body.sites.initialVolume)) ** 3;
  }

  private catchFacets(wall: Wall): void {
    const { body, facets } = this.region;
    for (const facet of this.rows) {
      const depth = wall.depthOfFacet(this.region, facet);
      if (facets.state[STATE_WIDTH * facet + CAUGHT] || depth < -body.tolerance) continue;
      facets.state[STATE_WIDTH * facet + CAUGHT] = 1;
      facets.state[STATE_WIDTH * facet + GAP + wall.axis] = Math.max(depth, 0) * wall.normal[wall.axis];
      facets.state[STATE_WIDTH * facet + GAP + NORMAL_DIRECTION] = Math.max(depth, 0);
    }
  }

  private motionAlong({ along }: Hold, strain: Float64Array): number {
    const { size } = this.field;
    let motion = strain.length > size ? -strain[size] : 0;
    for (let i = 0; i < size; i++) motion += along[i] * strain[i];
    return motion;
  }

  /** With which the surface pulls on the support. */
  private tractionOf(hold: Hold, motion: number, residual?: Float64Array): number {
    const { along, site, reaction } = hold;
    if (reaction) return residual ? (-reaction(residual) * Math.sign(along[0] + along[1] + along[2])) / site.reach : 0;
    const traction = hold.traction + hold.stiffness * (motion - hold.target);
    return hold.oneSided ? Math.max(traction, 0) : traction;
  }

  /** The mean of a value over the sites of a hold's facet, for its direction. */
  private facetMeans(x: Float64Array, value: (hold: Hold, motion: number) => number): (hold: Hold) => number {
    const sums = new Float64Array(this.region.facets.state.length);
    this.integral.evaluate(x, (index, { strain }) => {
      for (const hold of this.holds[index]) {
        sums[hold.row + hold.direction] += hold.site.reach * value(hold, this.motionAlong(hold, strain));
        sums[hold.row + 4 + hold.direction] += hold.site.reach;
      }
    });
    return ({ row, direction }) => sums[row + direction] / (sums[row + 4 + direction] || 1);
  }
}
