import { math } from '../../kernel/formula.ts';
import { ELASTIC_KEYS, Elasticity } from '../elasticity.ts';
import { hyperelastic, ofInvariants } from '../hyperelastic.ts';
import type { MaterialModel } from '../material.ts';
import { VOLUMETRIC_KEY, volumetricEnergy } from '../volumetric.ts';

export const neoHookean: MaterialModel = {
  description: 'Rubber: G/2 (I1 - 3) on the isochoric invariant, plus a volumetric energy.',
  keys: { ...ELASTIC_KEYS, volumetric: VOLUMETRIC_KEY },
  create(spec, strain) {
    const U = volumetricEnergy(spec);
    const W = ofInvariants(
      ({ isochoric: { I1 }, J }, { shear: G, bulk: K }) => math`${G} / 2 * (${I1} - 3) + ${U(J, K)}`,
    );
    return hyperelastic(spec, strain, new Elasticity(spec), W);
  },
};
