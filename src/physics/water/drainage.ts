import { cross, norm } from '../../geometry/vector.ts';
import { Condition, type Setting } from '../../model/condition.ts';
import type { Model } from '../../model/model.ts';
import type { StageSpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { leadingNodes } from '../../spaces/patches.ts';
import { nodesOn } from '../../spaces/region.ts';
import { surfaceSites, type SurfaceSite } from '../../spaces/surface-sites.ts';
import { INITIAL, type Surface } from '../../spaces/surface.ts';
import { rowsWhere } from '../../spaces/table.ts';
import { Integral, valueParts } from '../../terms/integral.ts';
import type { Resultant } from '../../terms/resultant.ts';
import type { Assembly, Operand, Solution, Start, Step, Term } from '../../terms/term.ts';
import type { Field } from '../../terms/unknowns.ts';
import { addsToFlow, flowTime } from './pore-water.ts';
import { conductivitiesOf, holdsWater, PORE_PRESSURE, type WaterSpec } from './porosity.ts';

/** The penalty on a pressure, in the conductance and the storage of one cell. */
const PENALTY = 1e4;

/** A `pore-pressure` or an outward `flux` on a surface. It acts only while water flows. */
export class Drainage extends Condition {
  /** The pore pressures in force that were given after it. Where they act, it does not. */
  private later: readonly Condition[] = [];
  override readonly field = PORE_PRESSURE;

  override arrange(_stage: StageSpec, model: Model): void {
    const pressures = model.conditionsInForce().filter(({ spec }) => spec.quantity.kind === 'pore-pressure');
    this.later = pressures.slice(pressures.indexOf(this) + 1);
  }

  terms(setting: Setting): Term[] {
    const { unknowns, problem } = setting;
    const { water } = problem;
    const kind = this.spec.quantity.kind === 'flux' ? 'flux' : 'pressure';
    const regions = kind === 'flux' ? this.distinctRegions(setting) : this.activeRegions().map(this.ownPart);
    return regions.flatMap((region) => {
      const field = unknowns.find(region.body.space, PORE_PRESSURE);
      return field && water && region.count > 0
        ? new Drain(kind, field, region, water, (site, step) => this.timing.load(0, site, step), this.resultant)
        : [];
    });
  }

  protected override regionOn(body: Body): Surface | undefined {
    if (!holdsWater(body)) return undefined;
    return this.spec.quantity.kind === 'flux' ? this.requireArea(super.regionOn(body)) : super.regionOn(body);
  }

  /** Two penalties on one facet would meet halfway. The nodes of a mesh go to the later condition by themselves. */
  private readonly ownPart = (region: Surface): Surface => {
    const { body, facets, cornerCount } = region;
    if (body.mesh || this.later.length === 0 || cornerCount < body.space.frame.dimension) return region;
    const isTaken = (facet: number): boolean =>
      this.later.some((other) => other.covers(body, facets.parent[facet], region.centre(facet, INITIAL)));
    return region.pick(rowsWhere(region.count, (facet) => !isTaken(facet)));
  };
}

export class Drain implements Term {
  readonly couplings: (readonly Operand[])[];
  private readonly sites: SurfaceSite[];
  private readonly integral: Integral;
  /** Set where the sites are mesh nodes, whose pressures are fixed exactly. */
  private readonly nodes?: number[];
  private readonly conductance: number;
  private readonly compliance: number;
  /** The water that leaves at a site is `outflow` plus `leak` times its pressure. */
  private laws: { outflow: number; leak: number }[] = [];
  private reactions: ((residual: Float64Array) => number)[] = [];

  constructor(
    private readonly kind: 'flux' | 'pressure',
    private readonly field: Field,
    region: Surface,
    water: WaterSpec,
    private readonly valueAt: (site: SurfaceSite, step: Step) => number,
    private readonly resultant?: Resultant,
  ) {
    const nodal = kind === 'pressure' ? nodesOn(region) : undefined;
    const { sites, patches } = surfaceSites(nodal ?? region);
    this.sites = sites;
    this.integral = new Integral([{ field, patches }], valueParts(1));
    this.couplings = [this.integral.operands];
    this.conductance =
      conductivitiesOf(region.body).reduce((most, value) => Math.max(most, value), 0) / water.unitWeight;
    this.compliance = 1 / (3 * region.body.typical().shear);
    this.nodes = nodal && leadingNodes(patches);
  }

  begin(step: Step, start: Start): void {
    const { nodes, field } = this;
    const time = flowTime(step);
    const sites = time > 0 && !(this.kind === 'flux' && addsToFlow(step)) ? this.sites : [];
    this.reactions = nodes
      ? sites.map((site, i) => start.prescribe(field.first[nodes[i]], this.valueAt(site, step)))
      : [];
    this.laws = (nodes ? [] : sites).map((site) => {
      const value = this.valueAt(site, step);
      if (this.kind === 'flux') return { outflow: time * value * norm(cross(...site.tangents)), leak: 0 };
      const leak = PENALTY * site.reach * ((time * this.conductance) / site.size + this.compliance * site.size);
      return { outflow: -leak * value, leak };
    });
  }

  assemble(assembly: Assembly): boolean {
    if (this.laws.length === 0) return true;
    return this.integral.assemble(assembly, (site, { strain, stress, tangent }) => {
      const { outflow, leak } = this.laws[site];
      stress[0] = -(outflow + leak * strain[0]);
      tangent[0] = -leak;
      return true;
    });
  }

  commit({ step, x, residual }: Solution): void {
    let volume = this.reactions.reduce((sum, reaction) => sum + reaction(residual), 0);
    if (this.laws.length > 0)
      this.integral.evaluate(
        x,
        (site, { strain }) => (volume += this.laws[site].outflow + this.laws[site].leak * strain[0]),
      );
    if (this.resultant) this.resultant.discharge += volume / (flowTime(step) || 1);
  }
}
