import { math } from '../kernel/formula.ts';
import { select, sum, ZERO, type Scalar } from '../kernel/scalar.ts';
import type { MaterialSpec } from '../problem/types.ts';
import { Elasticity } from './elasticity.ts';
import { principalMaterial, type PrincipalLaw } from './isotropic.ts';
import type { Material, Moduli, StrainMeasure } from './material.ts';
import { hookeEnergy, hookeStrain, sizeOf, type Principal } from './principal.ts';

/** The share of its stiffness that an open crack keeps, so that its points have a place. */
const RESIDUAL = 1e-6;
/** A crack closes gradually, over this share of the strain at which it formed. Newton's method stalls at a kink. */
const SOFTNESS = 0.02;
/** The share of the shear modulus that scales the penalties on its cells, which would else hold the crack shut. */
const PENALISED = 1e-4;

/** The compressive part of a strain, rounded off over a width. */
function closed(strain: Scalar, width: Scalar): Scalar {
  const rounding = select(width.above(0), math`${width}^2 / (2 * (hypot(${strain}, ${width}) + abs(${strain})))`, 0);
  return select(strain.below(0), strain, 0).minus(rounding).plus(strain.times(RESIDUAL));
}

function answer(
  { shear: G, bulk }: Moduli,
  strain: Principal,
  width: Scalar,
): Moduli & { stress: Principal; energy: Scalar } {
  const lame = math`${bulk} - 2 / 3 * ${G}`;
  const [squeeze, ...own] = [sum(strain), ...strain].map((part) => closed(part, width));
  return {
    stress: own.map((e) => math`${lame} * ${squeeze} + 2 * ${G} * ${e}`),
    energy: math`${lame} / 2 * ${squeeze}^2 + ${G} * ${sum(own.map((e) => e.times(e)))}`,
    shear: G.times(PENALISED),
    bulk,
  };
}

/** An elastic material that has lost the tensile part of its energy (Chihadeh et al. 2023, with the spectral split). */
export function crackedMaterial(spec: MaterialSpec, measure: StrainMeasure): Material {
  const elasticity = new Elasticity(spec);
  const law: PrincipalLaw = {
    incompressible: false,
    locks: false,
    // The energy that breaking released waits there until an update counts it as dissipated.
    state: { 'closing strain': 1, 'released energy': 1 },
    /** Takes the strain at which the whole material held the stress. */
    hold(point, stress) {
      const moduli = elasticity.on(point);
      const strain = hookeStrain(moduli, stress, 0);
      const width = sizeOf(strain).times(SOFTNESS);
      const cracked = answer(moduli, strain, width);
      const released = hookeEnergy(moduli, stress).minus(cracked.energy);
      return {
        ...cracked,
        strain,
        initialMean: ZERO,
        state: { 'closing strain': [width], 'released energy': [released] },
      };
    },
    respond(point, strain) {
      const { 'closing strain': width, 'released energy': released } = point.history;
      const state = { 'closing strain': width, 'released energy': [ZERO] };
      return { ...answer(elasticity.on(point), strain, width[0]), strain, state, dissipation: released[0] };
    },
  };
  return principalMaterial(law, measure);
}
