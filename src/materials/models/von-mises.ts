import { math } from '../../kernel/formula.ts';
import { root } from '../../kernel/loops.ts';
import { select, ZERO, type Scalar } from '../../kernel/scalar.ts';
import type { MaterialSpec } from '../../problem/types.ts';
import { ELASTIC_KEYS, Elasticity } from '../elasticity.ts';
import { principalMaterial, type PrincipalLaw } from '../isotropic.ts';
import type { MaterialModel } from '../material.ts';
import { elastoplastic, YIELD_TOLERANCE } from '../plasticity.ts';
import { deviatorOf, distortionOf, hookeStress } from '../principal.ts';
import { NOT_NEGATIVE, POSITIVE, Property } from '../property.ts';

function radialReturn(spec: MaterialSpec): PrincipalLaw {
  const elasticity = new Elasticity(spec);
  // A strength that grows with depth or with strain may start from nothing.
  const strength = new Property(spec, 'yield', spec.numbers.get('yield')?.uses.size ? NOT_NEGATIVE : POSITIVE);
  const law = elastoplastic(elasticity.on, (point, moduli, strain) => {
    const { shear: G } = moduli;
    const distortion = distortionOf(strain);
    const mises = (flow: Scalar): Scalar => math`3 * ${G} * (${distortion} - ${flow})`;
    const excess = (flow: Scalar): Scalar =>
      mises(flow).minus(strength.on(point, point.plasticStrain.plus(flow)).over(point.reduction));
    const flow = strength.evolves
      ? root((x) => ({ residual: excess(x), tolerance: mises(ZERO).times(1e-14) }), {
          low: 0,
          high: distortion,
          size: distortion,
        })
      : math`${excess(ZERO)} / (3 * ${G})`;
    const tolerance = mises(ZERO).times(YIELD_TOLERANCE);
    const yields = excess(ZERO).above(tolerance);
    const relaxed = select(yields, flow.over(distortion), 0);
    const elastic = deviatorOf(strain).map((e, a) => strain[a].minus(relaxed.times(e)));
    return {
      stress: hookeStress(moduli, elastic, point.initialMean),
      yields,
      cornered: mises(flow).above(tolerance).not(),
    };
  });
  return { ...elasticity.traits, ...law };
}

export const vonMises: MaterialModel = {
  description: 'Metals and undrained clay: plastic flow at constant volume, with any isotropic hardening.',
  keys: {
    ...ELASTIC_KEYS,
    yield: {
      kind: 'number',
      required: true,
      usesPlasticStrain: true,
      description: 'The uniaxial Kirchhoff yield stress, which may use the plastic strain ep.',
    },
  },
  create: (spec, strain) => principalMaterial(radialReturn(spec), strain),
};
