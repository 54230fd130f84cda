import { math } from '../../kernel/formula.ts';
import { ELASTIC_KEYS, Elasticity } from '../elasticity.ts';
import { hyperelastic, ofInvariants } from '../hyperelastic.ts';
import type { MaterialModel } from '../material.ts';

const potential = ofInvariants(({ I1, I2 }, { shear: G, lame }) => {
  // tr E and E : E, of the Green strain.
  const trace = math`(${I1} - 3) / 2`;
  const square = math`(${I1}^2 - 2 * ${I2} - 2 * ${I1} + 3) / 4`;
  return math`${lame} / 2 * ${trace}^2 + ${G} * ${square}`;
});

export const stVenantKirchhoff: MaterialModel = {
  description: "Hooke's law between Green strain and the second Piola-Kirchhoff stress.",
  keys: ELASTIC_KEYS,
  create(spec, strain) {
    const elasticity = new Elasticity(spec);
    elasticity.refuseIncompressible(spec.model, 'Use the model neo-hookean or elastic, or a nu below 0.5.');
    return hyperelastic(spec, strain, elasticity, potential);
  },
};
