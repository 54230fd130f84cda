import { select, sum, type Scalar } from '../kernel/scalar.ts';
import type { IsotropicPoint, PrincipalLaw } from './isotropic.ts';
import type { Moduli } from './material.ts';
import { distortionOf, hookeEnergy, hookeStrain, type Principal } from './principal.ts';

/**
 * A stress counts as inside a yield surface up to this relative excess. Rounding then never makes a returned stress
 * yield again, so every step starts from the elastic tangent.
 */
export const YIELD_TOLERANCE = 1e-11;

/** Where a return has taken a trial stress. That is where it was, unless it `yields`. */
export interface Return {
  stress: Principal;
  yields: Scalar;
  cornered: Scalar;
}

/** Hooke's law inside a yield surface. `returnOf` is given the trial strain. */
export function elastoplastic(
  moduliOf: (point: IsotropicPoint) => Moduli,
  returnOf: (point: IsotropicPoint, moduli: Moduli, strain: Principal) => Return,
): Pick<PrincipalLaw, 'hold' | 'respond' | 'locks' | 'plastic'> {
  return {
    locks: true,
    plastic: true,
    hold(point, stress) {
      const moduli = moduliOf(point);
      const strain = hookeStrain(moduli, stress, point.initialMean);
      return { ...moduli, strain, energy: hookeEnergy(moduli, stress), yields: returnOf(point, moduli, strain).yields };
    },
    respond(point, trial) {
      const moduli = moduliOf(point);
      const { stress, yields, cornered } = returnOf(point, moduli, trial);
      const strain = hookeStrain(moduli, stress, point.initialMean).map((e, a) => select(yields, e, trial[a]));
      const flow = trial.map((e, a) => e.minus(strain[a]));
      const dissipation = sum(flow.map((e, a) => e.times(stress[a])));
      const energy = hookeEnergy(moduli, stress);
      return {
        ...moduli,
        stress,
        strain,
        cornered: yields.and(cornered),
        plasticStrain: distortionOf(flow),
        dissipation,
        energy,
      };
    },
  };
}
