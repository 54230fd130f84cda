import { InputError } from '../../errors.ts';
import type { Point } from '../../geometry/types.ts';
import { add, AXES, cross, dot, perAxis, pointAt, scale, subtract } from '../../geometry/vector.ts';
import { traced } from '../../kernel/cache.ts';
import { Kernel, type Bound } from '../../kernel/kernel.ts';
import { sum, ZERO } from '../../kernel/scalar.ts';
import { I } from '../../kernel/tensor.ts';
import { Condition, type Setting } from '../../model/condition.ts';
import type { Body } from '../../spaces/body.ts';
import type { Frame } from '../../spaces/frame.ts';
import { bodyBeyond } from '../../spaces/region.ts';
import { positionAfter, surfaceSites, type SurfaceSite, type SurfaceSites } from '../../spaces/surface-sites.ts';
import type { Surface } from '../../spaces/surface.ts';
import { rowsWhere } from '../../spaces/table.ts';
import { Integral, valueParts } from '../../terms/integral.ts';
import type { Assembly, Operand, Solution, Step, Term } from '../../terms/term.ts';
import type { Field } from '../../terms/unknowns.ts';
import { gradientOf, gradientParts } from '../solid/kinematics.ts';
import { DeadLoad } from './dead-load.ts';
import { InitialLoad, initialTraction, startOf, type Load } from './initial-load.ts';
import { NORMAL_DIRECTION } from './prescribed-motion.ts';
import { isSupport } from './support.ts';

type StartingTraction = (site: SurfaceSite, step: Step) => Point;

const isFaces = ({ cornerCount, body }: Surface): boolean => cornerCount === body.space.frame.dimension;
const without = (vector: Point, along: Point): Point => add(vector, along, -dot(vector, along));

export const isSurfaceLoad = (condition: Condition): condition is SurfaceLoad => condition.role === 'load';

/** A `traction`, a `pressure`, or a total `force` that is spread evenly over what it acts on. */
export class SurfaceLoad extends InitialLoad {
  override readonly role = 'load';

  terms(setting: Setting): Term[] {
    const { parts, intensity } = this.spread(setting);
    return parts.flatMap(({ region, sites, patches }) => {
      const { body } = region;
      const field = setting.unknowns.displacement(body.space);
      const from = this.startOn(region, setting);
      const follows = this.isPressure && (body.space.frame.finite || setting.stage.regime.linearised !== undefined);
      const dead = new DeadLoad(this, field, {
        body,
        patches,
        spot: (site) => sites[site],
        position: (site) => sites[site].position,
        force: (site, component) => scale(intensity(sites[site].normal, component), follows ? 0 : sites[site].area),
        start:
          from &&
          ((site, step) => {
            const { normal, area } = sites[site];
            const traction = from(sites[site], step);
            return scale(follows ? without(traction, normal) : traction, area);
          }),
      });
      if (!follows) return dead;
      return [new FollowerPressure(this, field, region, { sites, patches }, from), ...(from ? [dead] : [])];
    });
  }

  private get isPressure(): boolean {
    return this.spec.quantity.kind === 'pressure';
  }

  /** Where it acts, and its force per area there. */
  private spread(setting: Setting): {
    parts: (SurfaceSites & { region: Surface })[];
    intensity: (normal: Point, component: (index: number) => number) => Point;
  } {
    const parts = this.loadedRegions(setting).map((region) => ({ region, ...surfaceSites(region) }));
    const areas = parts.flatMap(({ sites }) => sites.map(({ area }) => area));
    const total = this.spec.quantity.kind === 'force' ? areas.reduce((sum, area) => sum + area, 0) : 1;
    if (parts.length > 0 && total === 0)
      throw new InputError('a `force` cannot be spread along the axis', 'Pick a point.', this.spec.placeOf('where'));
    return {
      parts,
      intensity: (normal, component) =>
        this.isPressure ? scale(normal, -component(0)) : scale(perAxis(component), 1 / total),
    };
  }

  /** Its part in the traction of the initial stress. On a face between bodies, that is what the two leave over. */
  private startOn(region: Surface, setting: Setting): StartingTraction | undefined {
    const { opening } = this;
    const { body, facets } = region;
    if (!opening?.stressed.length || opening.earlier.includes(body) || !isFaces(region)) return undefined;
    const others = setting.bodies.filter(({ spec }) => spec !== body.spec);
    const supports = opening.conditions.filter(isSupport);
    const peers = opening.conditions
      .filter(isSurfaceLoad)
      .filter(({ regions }) => regions.some((other) => other.body === body && isFaces(other)))
      .sort((a, b) => Number(b.isPressure) - Number(a.isPressure))
      .map((load) => ({ load, ...load.spread(setting) }));
    const beyond = Array.from({ length: region.count }, (_, facet) => bodyBeyond(region, facet, others));
    return (site, step) => {
      const { facet, initial, normal } = site;
      const [parent, other] = [facets.parent[facet], beyond[facet]];
      if (other && opening.earlier.includes(other)) return [0, 0, 0];
      const own = initialTraction(body, setting, initial, normal);
      const traction = other ? subtract(own, initialTraction(other, setting, initial, normal)) : own;
      const loads = peers
        .filter(({ load }) => load === this || load.covers(body, parent, initial))
        .map(({ load, intensity }): Load => ({ timing: load.timing, intensity: (of) => intensity(normal, of) }));
      const held = supports.flatMap((support) => support.holds(body, parent, initial));
      const free = (rest: Point): Point =>
        held.reduce((left, along) => without(left, along === NORMAL_DIRECTION ? normal : AXES[along]), rest);
      return startOf(this.timing, loads, traction, { spot: site, step, free });
    };
  }

  /** A pressure on all within some ranges is one from outside, which does not get between joined bodies. */
  private loadedRegions(setting: Setting): Surface[] {
    const { quantity, where } = this.spec;
    const namesFace = where?.locus || where?.ranges.some((range) => range && range[0] === range[1]);
    if (quantity.kind !== 'pressure' || namesFace) return this.distinctRegions(setting);
    const regions = this.activeRegions();
    const outer = regions.map((region) => {
      const others = regions
        .map(({ body }) => body)
        .filter((body) => body.spec !== region.body.spec && setting.joined(body, region.body));
      return region.pick(rowsWhere(region.count, (facet) => !bodyBeyond(region, facet, others)));
    });
    // Ranges that hold nothing else were meant for the face between them.
    return outer.some(({ count }) => count > 0) ? outer : this.distinctRegions(setting);
  }

  protected override regionOn(body: Body): Surface | undefined {
    return this.spec.quantity.kind === 'force' ? super.regionOn(body) : this.requireArea(super.regionOn(body));
  }
}

/** A pressure on the deformed surface. */
export class FollowerPressure implements Term {
  readonly couplings: (readonly Operand[])[];
  readonly unsymmetric = true;
  readonly nonlinear = true;
  private readonly sites: SurfaceSite[];
  private readonly forces: Float64Array;
  private readonly moves: Float64Array;
  private bound!: Bound;
  private readonly integral: Integral;
  /** The pressures that it ramps from. */
  private starts: number[] = [];

  constructor(
    private readonly condition: Condition,
    field: Field,
    private readonly region: Surface,
    { sites, patches }: SurfaceSites,
    private readonly from?: StartingTraction,
  ) {
    this.sites = sites;
    [this.forces, this.moves] = [0, 1].map(() => new Float64Array(3 * sites.length));
    const parts = gradientParts(region.body.space.frame);
    this.integral = new Integral([{ field, patches }], [...parts, ...valueParts(field.size, 0, parts.length)]);
    this.couplings = [this.integral.operands];
  }

  begin(step: Step): void {
    const left = 1 - step.to / step.stage.duration;
    this.starts = this.sites.map((site) => (this.from ? -dot(this.from(site, step), site.normal) : 0));
    const { sites, forces, moves } = this;
    const { frame } = this.region.body.space;
    const pressure = Float64Array.from(
      sites,
      (site, i) => this.condition.timing.load(0, site, step) + left * this.starts[i],
    );
    const area = Float64Array.from(sites.flatMap(({ tangents }) => cross(...tangents)));
    const kernel = traced(frame, 'follower pressure', () => followerKernel(frame, this.integral.strains));
    this.bound = kernel.bind({ pressure, area, forces, moves }, sites.length);
  }

  assemble(assembly: Assembly): boolean {
    return this.integral.add(assembly, this.bound, false);
  }

  commit({ step, x }: Solution): void {
    const { resultant, timing } = this.condition;
    const { forces, moves } = this;
    this.integral.keep(x, this.bound);
    this.sites.forEach((site, index) => {
      const [force, move] = [pointAt(forces, 3 * index), pointAt(moves, 3 * index)];
      resultant.add(force, positionAfter(this.region, site, move));
      const before = timing.loadAt(0, site, step.from) + (1 - step.from / step.stage.duration) * this.starts[index];
      resultant.work += dot(add(force, cross(...site.tangents), -before), move) / 2;
    });
  }
}

/** Nanson's formula: the outward area becomes ΔJ ΔF⁻ᵀ times what it was. The last strains are Δu itself. */
function followerKernel(frame: Frame, strains: number): Kernel {
  return new Kernel(strains, ({ strain, site }) => {
    const { cofactor } = I.plus(gradientOf(frame, strain));
    const push = [0, 1, 2].map((i) =>
      sum([0, 1, 2].map((j) => cofactor.at(i, j).times(site('area', j)))).times(site('pressure')),
    );
    const moves = strain.slice(-frame.dimension);
    return {
      stress: [...strain.slice(0, -frame.dimension).map(() => ZERO), ...push.slice(0, frame.dimension)],
      kept: { forces: push.map((part) => part.times(-1)), moves },
    };
  });
}
