import { math } from '../../kernel/formula.ts';
import type { Variables } from '../../problem/types.ts';
import { ELASTIC_KEYS, Elasticity } from '../elasticity.ts';
import { hyperelastic, ofInvariants } from '../hyperelastic.ts';
import type { MaterialModel } from '../material.ts';
import { ANY, ORIGIN, Property, refusal, show } from '../property.ts';
import { VOLUMETRIC_KEY, volumetricEnergy } from '../volumetric.ts';

export const mooneyRivlin: MaterialModel = {
  description: 'Rubber: C10 (I1 - 3) + C01 (I2 - 3) on isochoric invariants, plus a volumetric energy.',
  keys: {
    C10: { kind: 'number', required: true, description: 'The coefficient of the first invariant.' },
    C01: { kind: 'number', required: true, description: 'The coefficient of the second invariant.' },
    K: { kind: 'number', description: 'Bulk modulus. Give K or nu.' },
    nu: ELASTIC_KEYS.nu,
    volumetric: VOLUMETRIC_KEY,
  },
  create(spec, strain) {
    const first = new Property(spec, 'C10', ANY);
    const second = new Property(spec, 'C01', ANY);
    if (spec.numbers.has('K') === spec.numbers.has('nu')) {
      const reason = 'mooney-rivlin needs exactly one of K and nu';
      throw refusal(spec, 'K', reason, 'Give K, or nu (0.5 is incompressible), but not both.');
    }
    const varies = first.varies || second.varies;
    const shearAt = (at: Variables): number => {
      const shear = 2 * (first.at(at) + second.at(at));
      if (shear > 0) return shear;
      const reason = `the shear modulus 2 (C10 + C01) is ${show(shear)}`;
      throw refusal(spec, 'C10', reason, 'Make C10 + C01 positive.', varies ? at : undefined);
    };
    const elasticity = new Elasticity(spec, { at: shearAt, varies, uniform: varies ? NaN : shearAt(ORIGIN) });
    const U = volumetricEnergy(spec);
    const W = ofInvariants(
      ({ isochoric: { I1, I2 }, J }, { bulk: K, read }) =>
        math`${read(first)} * (${I1} - 3) + ${read(second)} * (${I2} - 3) + ${U(J, K)}`,
    );
    return hyperelastic(spec, strain, elasticity, W);
  },
};
