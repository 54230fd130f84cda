import { withSlopes } from '../kernel/derivative.ts';
import { call } from '../kernel/loops.ts';
import { ELASTIC_KEYS, Elasticity } from '../materials/elasticity.ts';
import { hyperelastic, ofPrincipalStrains } from '../materials/hyperelastic.ts';
import type { MaterialModel } from '../materials/material.ts';
import { ANY, Property } from '../materials/property.ts';

/**
 * An isotropic hyperelastic model of your own. In a problem it takes any two of E, nu, G and K, which are its moduli
 * at zero strain, and each of its `constants`.
 */
export interface HyperelasticModel {
  constants?: readonly string[];
  /**
   * Given the three principal logarithmic strains, returns the energy per initial volume, and writes the principal
   * Kirchhoff stresses and `tangent[3 * a + b]`, the derivative of stress a with respect to strain b. Both start at zero.
   * `constants` holds G, K and the model's own. Return NaN for a strain that is out of reach, and the step is cut.
   */
  respond(
    strain: Float64Array,
    constants: Readonly<Record<string, number>>,
    stress: Float64Array,
    tangent: Float64Array,
  ): number;
}

export function toMaterialModel(name: string, model: HyperelasticModel): MaterialModel {
  const own = model.constants ?? [];
  const keys = own.map((key) => [key, { kind: 'number', description: key, required: true }] as const);
  const [strain, results] = [new Float64Array(3), new Float64Array(13)];
  const [stress, tangent] = [results.subarray(1, 4), results.subarray(4)];
  const constants: Record<string, number> = {};
  const answer = (values: Float64Array): Float64Array => {
    strain.set(values.subarray(0, 3));
    ['G', 'K', ...own].forEach((key, i) => (constants[key] = values[3 + i]));
    results.fill(0);
    const energy = strain.every(Number.isFinite) ? model.respond(strain, constants, stress, tangent) : NaN;
    return Number.isFinite(energy) ? results.fill(energy, 0, 1) : results.fill(NaN);
  };
  return {
    description: name,
    keys: { ...ELASTIC_KEYS, ...Object.fromEntries(keys) },
    create(spec, measure) {
      const properties = own.map((key) => new Property(spec, key, ANY));
      const potential = ofPrincipalStrains((strains, { shear, bulk, read }) => {
        const [energy, ...rest] = call(answer, [...strains, shear, bulk, ...properties.map(read)], 13);
        const stresses = strains.map((_, a) =>
          withSlopes(
            rest[a],
            strains.map((e, b) => [e, rest[3 + 3 * a + b]]),
          ),
        );
        return withSlopes(
          energy,
          strains.map((e, a) => [e, stresses[a]]),
        );
      });
      return hyperelastic(spec, measure, new Elasticity(spec), potential);
    },
  };
}
