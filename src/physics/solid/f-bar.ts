import { math } from '../../kernel/formula.ts';
import type { Body } from '../../spaces/body.ts';
import type { Projection } from '../../spaces/projection.ts';
import { Integral, valueParts } from '../../terms/integral.ts';
import type { Assembly, Start, Step } from '../../terms/term.ts';
import type { Field, Unknowns } from '../../terms/unknowns.ts';
import { InternalForces, type WeakForm } from './internal-forces.ts';
import { conjugates, gradientParts } from './kinematics.ts';
import { meanStress } from './site-material.ts';

/**
 * From the energy Σ V₀ W(F̄) + V p (ΔJ − θ), less the part −V p θ, which `assemble` adds mode by mode.
 * A mesh knows the true volume of each site. Free points take the projected one, or their errors would build up.
 */
const weakForm =
  (convected: boolean): WeakForm =>
  ({ law, point, strain, site, keep }, motion, frame) => {
    const [dilation, p] = strain.slice(-2);
    const response = law.update(point, motion.withDilation(dilation));
    const V0 = site('initialVolume');
    const V = V0.times(motion.ratio(site('expansion')));
    const P = motion.pullBack(response.stress.deviator.times(V0)).plus(motion.cofactor.times(V.times(p)));
    const expansion = motion.compose(site('expansion'), convected ? motion.dilation : dilation);
    const kept = keep(response, expansion, motion.compose(site('materialExpansion'), dilation));
    const before = math`${motion.ratio(site('materialExpansion'))} * (${site('stress', 0)} + ${site('stress', 1)} + ${site('stress', 2)}) / 3`;
    const mean = math`${response.stress.trace} / (3 * ${motion.ratio(dilation)})`;
    return {
      stress: [...conjugates(frame, P), V0.times(mean), V.times(motion.dilation)],
      kept: { ...kept, lastDilation: dilation, lastMeanStress: mean.minus(before) },
    };
  };

/**
 * F-bar (Telikicherla and Moutsanidis 2023): the material sees F̄ = (θ / ΔJ)^⅓ ΔF, where θ is a projection of ΔJ.
 * θ and its pressure p are unknowns of Newton's method, which the linear solver condenses. Were θ found from each
 * iterate's displacement, the bulk modulus would magnify the second-order error of that, and spoil the next tangent.
 */
export class FBarFormulation extends InternalForces {
  private readonly projection: Projection;
  /** θ − 1 and p of each mode. */
  private readonly modes: Field;

  constructor(body: Body, unknowns: Unknowns, dilatant?: boolean) {
    const { space, patches } = body;
    const { shear, size } = body.typical();
    const projection = space.projection(body, dilatant);
    const { inverseNorms } = projection;
    const [field, parts, wide] = [unknowns.displacement(space), gradientParts(space.frame), projection.reach(patches)];
    const modes = unknowns.addCondensed(inverseNorms.length, {
      size: 2,
      toForce: [1 / size, shear / size],
      working: 1,
    });
    const operands = [
      { field, patches },
      { field: modes, patches: projection.modes },
    ];
    const integral = new Integral(operands, [...parts, ...valueParts(2, 1, parts.length)], {
      dimension: field.size,
      inverseNorms,
      wide,
    });
    super(body, integral, `f-bar ${space.convected}`, weakForm(space.convected));
    this.couplings = [[{ field, patches: wide }]];
    this.projection = projection;
    this.modes = modes;
  }

  override assemble(assembly: Assembly): boolean {
    const { x, forces } = assembly;
    const { inverseNorms } = this.projection;
    for (let mode = 0, at = this.modes.first[0]; mode < inverseNorms.length; mode++, at += 2) {
      if (inverseNorms[mode] === 0) continue;
      forces[at] -= x[at + 1] / inverseNorms[mode];
      forces[at + 1] -= x[at] / inverseNorms[mode];
    }
    return super.assemble(assembly);
  }

  protected override guess({ predictor }: Step, start: Start): void {
    const { sites, space } = this.body;
    const volumes = this.body.volumes();
    const sums = new Float64Array(2 * sites.count);
    for (let site = 0; site < sites.count; site++) {
      const kirchhoff = meanStress(sites.stress, site) * (space.frame.finite ? 1 + sites.materialExpansion[site] : 1);
      sums[2 * site] = volumes[site] * predictor * sites.lastDilation[site];
      sums[2 * site + 1] = sites.initialVolume[site] * (kirchhoff + predictor * sites.lastMeanStress[site]);
    }
    this.modes.add(this.projection.fit(sums, 2), start.x);
  }
}
