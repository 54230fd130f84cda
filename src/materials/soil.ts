import { math } from '../kernel/formula.ts';
import { root } from '../kernel/loops.ts';
import { select, ZERO, type Scalar } from '../kernel/scalar.ts';
import type { MaterialSpec } from '../problem/types.ts';
import { Elasticity } from './elasticity.ts';
import { principalMaterial } from './isotropic.ts';
import type { Material, Moduli, StrainMeasure } from './material.ts';
import { elastoplastic, type Return } from './plasticity.ts';
import { distortionOf, hookeStress, sizeOf, type Principal } from './principal.ts';
import { SoilStrength, type Strength } from './strength.ts';

/** Takes an elastic trial stress, that of `strain`, to a yield surface of perfect plasticity. */
export type YieldSurface = (trial: Principal, strength: Strength, moduli: Moduli, strain: Principal) => Return;

/**
 * Hooke's law inside a surface set by cohesion, friction, dilation and tension. Where those evolve, they are taken at
 * the plastic strain whose strength makes the return cause just that plastic strain.
 */
export function soil(spec: MaterialSpec, measure: StrainMeasure, surface: YieldSurface): Material {
  const elasticity = new Elasticity(spec);
  const strength = new SoilStrength(spec);
  if (strength.traits.frictional) {
    const remedy = 'Give the drained nu, such as 0.3. For undrained strength, use friction 0 and no tension.';
    elasticity.refuseIncompressible('a soil with friction or a tension cut-off', remedy);
  }
  const law = elastoplastic(elasticity.on, (point, moduli, strain) => {
    const trial = hookeStress(moduli, strain, point.initialMean);
    const after = (flow: Scalar): Return =>
      surface(trial, strength.on(point, point.plasticStrain.plus(flow)), moduli, strain);
    if (!strength.evolves) return after(ZERO);
    const { yields } = after(ZERO);
    const size = math`${distortionOf(strain)} + ${sizeOf(trial)} / ${moduli.shear}`;
    const caused = (flow: Scalar): Scalar =>
      distortionOf(after(flow).stress.map((stress, a) => math`(${trial[a]} - ${stress}) / (2 * ${moduli.shear})`));
    const flow = root((x) => ({ residual: caused(x).minus(x), tolerance: size.times(1e-14) }), { low: 0, size });
    const { stress, cornered } = after(flow);
    return { stress: stress.map((value, a) => select(yields, value, trial[a])), yields, cornered };
  });
  return principalMaterial({ ...elasticity.traits, ...strength.traits, ...law }, measure);
}
