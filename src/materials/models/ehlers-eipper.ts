import { math } from '../../kernel/formula.ts';
import { ELASTIC_KEYS, Elasticity } from '../elasticity.ts';
import { hyperelastic, ofInvariants } from '../hyperelastic.ts';
import type { MaterialModel } from '../material.ts';
import { Property, type Range } from '../property.ts';

const POROSITY: Range = {
  accepts: (value) => value > 0 && value < 1,
  wanted: 'between 0 and 1',
  remedy: 'Give the share of the volume that is pores, such as 0.4.',
};

export const ehlersEipper: MaterialModel = {
  description: 'A porous neo-Hookean skeleton that stiffens without limit as its pores close. It needs porosity.',
  keys: ELASTIC_KEYS,
  create(spec, strain) {
    const elasticity = new Elasticity(spec);
    elasticity.refuseIncompressible(spec.model, 'Give the drained nu of the skeleton, such as 0.3.');
    const porosity = new Property(spec, 'porosity', POROSITY);
    const W = ofInvariants(({ I1, J }, { shear: G, lame, read }) => {
      const n = read(porosity);
      // The volume of the pores, over what it was.
      const pores = math`1 + (${J} - 1) / ${n}`;
      return math`${G} / 2 * (${I1} - 3) - ${G} * log(${J}) + ${lame} * ${n}^2 * (${pores} - 1 - log(${pores}))`;
    });
    return hyperelastic(spec, strain, elasticity, W);
  },
};
