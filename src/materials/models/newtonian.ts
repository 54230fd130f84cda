import { math } from '../../kernel/formula.ts';
import { select, ZERO, type Scalar } from '../../kernel/scalar.ts';
import type { MaterialSpec } from '../../problem/types.ts';
import { principalMaterial, type PrincipalLaw } from '../isotropic.ts';
import type { MaterialModel, MaterialPoint, Moduli } from '../material.ts';
import { YIELD_TOLERANCE } from '../plasticity.ts';
import { deviatorSquared, hookeStress, meanOf, misesOf, sizeOf, type Principal } from '../principal.ts';
import { POSITIVE, Property } from '../property.ts';

/** Within a step, a solid of shear modulus viscosity / time step, which then forgets its change of shape. */
function fluid(spec: MaterialSpec): PrincipalLaw {
  const viscosity = new Property(spec, 'viscosity', POSITIVE);
  const K = spec.numbers.has('K') ? new Property(spec, 'K', POSITIVE) : undefined;
  const moduliOf = ({ read, timeStep }: MaterialPoint): Moduli => {
    // A step that takes no time has no increment either, so any positive modulus serves it.
    const shear = read(viscosity).over(select(timeStep.above(0).and(timeStep.below(Infinity)), timeStep, 1));
    return { shear, bulk: K ? read(K) : shear };
  };
  const energyOf = (stress: Principal, { bulk }: Moduli): Scalar =>
    K ? math`${meanOf(stress)}^2 / (2 * ${bulk})` : ZERO;
  return {
    incompressible: !K,
    locks: true,
    hold(point, stress) {
      const moduli = moduliOf(point);
      // A fluid at rest holds no shear.
      const yields = misesOf(stress).above(sizeOf(stress).times(YIELD_TOLERANCE));
      return { ...moduli, strain: [ZERO, ZERO, ZERO], energy: energyOf(stress, moduli), yields };
    },
    respond(point, strain) {
      const moduli = moduliOf(point);
      const stress = hookeStress(moduli, strain, point.initialMean);
      const dissipation = math`2 * ${moduli.shear} * ${deviatorSquared(strain)}`;
      return {
        ...moduli,
        stress,
        strain: strain.map(() => meanOf(strain)),
        energy: energyOf(stress, moduli),
        dissipation,
      };
    },
  };
}

export const newtonian: MaterialModel = {
  description: 'A viscous fluid, such as mud.',
  keys: {
    viscosity: { kind: 'number', required: true, description: 'Dynamic viscosity: shear stress over shear rate.' },
    K: { kind: 'number', description: 'Bulk modulus. Without it the fluid is incompressible.' },
  },
  create: (spec, strain) => principalMaterial(fluid(spec), strain),
};
