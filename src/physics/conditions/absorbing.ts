import type { Point } from '../../geometry/types.ts';
import { add, dot, pointAt, scale } from '../../geometry/vector.ts';
import { Condition, type Setting } from '../../model/condition.ts';
import { comesToRest } from '../../problem/regime.ts';
import type { StageSpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { interpolate } from '../../spaces/patches.ts';
import { positionAfter, surfaceSites, type SurfaceSites } from '../../spaces/surface-sites.ts';
import type { Surface } from '../../spaces/surface.ts';
import { Integral, valueParts } from '../../terms/integral.ts';
import type { Assembly, Operand, Solution, Start, Step, Term } from '../../terms/term.ts';
import type { Field } from '../../terms/unknowns.ts';
import { waterStiffness } from '../water/porosity.ts';
import { isSupport, type Support } from './support.ts';

/** Dashpots after Lysmer and Kuhlemeyer (1969). They act in dynamic stages alone. */
export class Absorbing extends Condition {
  /** The support whose name it took. Dashpots hold nothing at rest, so its last forces stay as a load. */
  private relieved?: Support;

  override arrange(stage: StageSpec): void {
    const earlier = this.predecessor;
    if (comesToRest(stage)) this.relieved = undefined;
    else if (stage === this.timing.stage)
      this.relieved = isSupport(earlier) ? earlier : (earlier as Absorbing | undefined)?.relieved;
  }

  terms(setting: Setting): Term[] {
    if (!setting.stage.regime.inertia) return [];
    const dashpots = this.distinctRegions(setting).map((region) => new Dashpots(this, setting, region));
    return [...dashpots, ...(this.relieved?.lastForces(this, setting) ?? [])];
  }

  override followers(): Surface[] {
    return [...this.regions, ...(this.relieved?.regions ?? [])];
  }

  protected override regionOn(body: Body): Surface | undefined {
    return this.requireArea(super.regionOn(body));
  }
}

/** Stands for the bulk modulus of what is incompressible, in shear moduli: the normal motion is then all but held. */
const INCOMPRESSIBLE = 1e4;

class Dashpots implements Term {
  readonly couplings: (readonly Operand[])[];
  private readonly field: Field;
  private readonly surface: SurfaceSites;
  private readonly integral: Integral;
  /** Density times wave speed, across and along the surface. */
  private readonly impedances: { normal: number; shear: number }[];
  private known: Float64Array = new Float64Array(0);
  private rate = 0;

  constructor(
    private readonly condition: Condition,
    { unknowns, problem: { water } }: Setting,
    private readonly region: Surface,
  ) {
    const { body } = region;
    const { sites } = body;
    this.field = unknowns.displacement(body.space);
    this.surface = surfaceSites(region);
    this.integral = new Integral([{ field: this.field, patches: this.surface.patches }], valueParts(this.field.size));
    this.couplings = [this.integral.operands];
    this.impedances = body.sitesNear(this.surface.patches).map((site) => {
      const density = sites.mass[site] / sites.initialVolume[site];
      const shear = sites.shear[site];
      const bulk = Math.min(
        body.substance.law.incompressible ? Infinity : sites.bulk[site] + waterStiffness(body, site, water),
        INCOMPRESSIBLE * shear,
      );
      const constrained = bulk + (4 / 3) * shear;
      const modulus = body.space.frame.model === 'plane-stress' ? 4 * shear * (1 - shear / constrained) : constrained;
      return { normal: Math.sqrt(density * modulus), shear: Math.sqrt(density * shear) };
    });
  }

  begin(_step: Step, start: Start): void {
    const velocity = start.velocity.get(this.region.body.space);
    this.known = velocity
      ? interpolate(this.surface.patches, velocity.known, 3)
      : new Float64Array(3 * this.surface.sites.length);
    this.rate = velocity?.rate ?? 0;
  }

  assemble(assembly: Assembly): boolean {
    const { size } = this.field;
    return this.integral.assemble(assembly, (site, { strain, stress, tangent }) => {
      const { area, normal } = this.surface.sites[site];
      const impedance = this.impedances[site];
      const drag = this.dragAt(site, strain);
      for (let i = 0; i < size; i++) {
        stress[i] = drag[i];
        for (let j = 0; j < size; j++) {
          tangent[i * size + j] =
            area *
            this.rate *
            ((impedance.normal - impedance.shear) * normal[i] * normal[j] + (i === j ? impedance.shear : 0));
        }
      }
      return true;
    });
  }

  commit({ x }: Solution): void {
    const { resultant } = this.condition;
    this.integral.evaluate(x, (site, { strain }) => {
      const move = pointAt([...strain, 0], 0);
      const force = scale(this.dragAt(site, strain), -1);
      resultant.add(force, positionAfter(this.region, this.surface.sites[site], move));
      resultant.work += dot(force, move);
    });
  }

  private dragAt(site: number, move: Float64Array): Point {
    const { area, normal } = this.surface.sites[site];
    const impedance = this.impedances[site];
    const velocity = add(pointAt(this.known, 3 * site), [move[0], move[1], move[2] ?? 0], this.rate);
    return add(
      scale(velocity, area * impedance.shear),
      normal,
      area * (impedance.normal - impedance.shear) * dot(velocity, normal),
    );
  }
}
