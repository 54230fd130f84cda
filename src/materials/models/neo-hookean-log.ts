import { math } from '../../kernel/formula.ts';
import { ELASTIC_KEYS, Elasticity } from '../elasticity.ts';
import { hyperelastic, ofInvariants } from '../hyperelastic.ts';
import type { MaterialModel } from '../material.ts';

const potential = ofInvariants(
  ({ I1, J }, { shear: G, lame }) => math`${G} / 2 * (${I1} - 3) - ${G} * log(${J}) + ${lame} / 2 * log(${J})^2`,
);

export const neoHookeanLog: MaterialModel = {
  description: 'Compressible neo-Hookean: the Kirchhoff stress is G (b - I) + lambda ln J I.',
  keys: ELASTIC_KEYS,
  create(spec, strain) {
    const elasticity = new Elasticity(spec);
    elasticity.refuseIncompressible(spec.model, 'Use the model neo-hookean, which is its limit at nu 0.5.');
    return hyperelastic(spec, strain, elasticity, potential);
  },
};
