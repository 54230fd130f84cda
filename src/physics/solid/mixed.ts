import { math } from '../../kernel/formula.ts';
import { root } from '../../kernel/loops.ts';
import { abs, sum, ZERO, type Scalar } from '../../kernel/scalar.ts';
import { I } from '../../kernel/tensor.ts';
import type { Body } from '../../spaces/body.ts';
import { distribute } from '../../spaces/patches.ts';
import { Integral, valueParts } from '../../terms/integral.ts';
import type { Solution, Start, Step } from '../../terms/term.ts';
import type { Field } from '../../terms/unknowns.ts';
import { InternalForces, type WeakForm } from './internal-forces.ts';
import { conjugates, gradientParts } from './kinematics.ts';
import { meanStress } from './site-material.ts';

export function pressureName(body: Body): string {
  return `pressure of ${body.spec.name}`;
}

/**
 * From the energy Σ V₀ (W(F̄) + p (J − J̄)). The unknown p is the mean Cauchy stress, and J̄ is the volume at which the
 * material carries it: 1 if it is incompressible.
 */
const weakForm: WeakForm = ({ law, point, strain, site, keep }, motion, frame) => {
  const p = strain[strain.length - 1];
  const ownExpansion = (dilation: Scalar): Scalar => motion.compose(site('materialExpansion'), dilation);
  const dilationOf = (volumetric: Scalar): Scalar => (frame.finite ? math`expm1(${volumetric})` : volumetric);
  const carries = (volumetric: Scalar): { residual: Scalar; tolerance: Scalar } => {
    const { stress, shear, bulk } = law.update(point, motion.withDilation(dilationOf(volumetric)));
    const size = math`${sum(stress.deviator.packed.map(abs))} / ${shear} + ${sum(motion.H.components.map(abs))}`;
    return {
      residual: math`${p} * ${motion.ratio(ownExpansion(dilationOf(volumetric)))} - ${stress.trace} / 3`,
      tolerance: math`1e-14 * (abs(${p}) + ${bulk} * ${size})`,
    };
  };
  const dilation = law.incompressible ? ZERO : dilationOf(root(carries, { size: 0.25 }));
  const response = law.update(point, motion.withDilation(dilation));
  const { deviator } = response.stress;
  const V0 = site('initialVolume');
  const [expansion, own] = [motion.compose(site('expansion'), motion.dilation), ownExpansion(dilation)];
  const P = motion
    .pullBack(deviator.times(V0))
    .plus(motion.cofactor.times(math`${V0} * ${motion.ratio(site('expansion'))} * ${p}`));
  return {
    stress: [...conjugates(frame, P), math`${V0} * (${expansion} - ${own})`],
    kept: keep({ ...response, stress: deviator.plus(I.times(p.times(motion.ratio(own)))) }, expansion, own),
  };
};

/** The u-p formulation (Moreno, Wüchner and Larese). */
export class MixedFormulation extends InternalForces {
  private readonly pressureField: Field;

  constructor(body: Body, field: Field, pressureField: Field) {
    const parts = gradientParts(body.space.frame);
    const operands = [field, pressureField].map((field) => ({ field, patches: body.patches }));
    super(body, new Integral(operands, [...parts, ...valueParts(1, 1, parts.length)]), 'u-p', weakForm);
    this.pressureField = pressureField;
  }

  override commit(solution: Solution): void {
    super.commit(solution);
    const { body, pressureField } = this;
    body.space.memory.store(pressureName(body), body.space, pressureField.read(solution.x, pressureField.size, NaN));
  }

  protected override guess(_step: Step, start: Start): void {
    const { body } = this;
    this.pressureField.add(
      body.space.memory.recall(pressureName(body), body.space, [body.patches]) ?? this.meanStressAtNodes(),
      start.x,
    );
  }

  /** A first guess from the sites. */
  private meanStressAtNodes(): Float64Array {
    const { stress, mass } = this.body.sites;
    return averageAtNodes(
      this.body,
      mass.map((_, site) => meanStress(stress, site)),
    );
  }
}

/** By weights that are never negative. */
export function averageAtNodes({ sites, patches, space }: Body, values: Float64Array): Float64Array {
  const positive = patches.with({ absolute: true });
  const weighted = sites.initialVolume.map((volume, site) => volume * values[site]);
  const volumes = distribute(positive, sites.initialVolume, 1, new Float64Array(space.ids.length));
  return distribute(positive, weighted, 1, new Float64Array(space.ids.length)).map(
    (sum, node) => sum / (volumes[node] || 1),
  );
}
