import { math } from '../../kernel/formula.ts';
import { sum } from '../../kernel/scalar.ts';
import { ELASTIC_KEYS, Elasticity } from '../elasticity.ts';
import { hyperelastic, ofPrincipalStrains } from '../hyperelastic.ts';
import type { MaterialModel } from '../material.ts';
import { deviatorSquared } from '../principal.ts';

const hencky = ofPrincipalStrains(
  (strain, { shear: G, bulk: K }) => math`${G} * ${deviatorSquared(strain)} + ${K} / 2 * ${sum(strain)}^2`,
);

export const elastic: MaterialModel = {
  description: "Hencky's law at finite strain, Hooke's at small.",
  keys: ELASTIC_KEYS,
  create: (spec, strain) => hyperelastic(spec, strain, new Elasticity(spec), hencky),
};
