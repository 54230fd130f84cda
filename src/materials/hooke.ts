import { math } from '../kernel/formula.ts';
import { ZERO, type Scalar } from '../kernel/scalar.ts';
import { I, type Tensor } from '../kernel/tensor.ts';
import type { Elasticity } from './elasticity.ts';
import { tensorIn } from './isotropic.ts';
import type { Holding, Material, MaterialPoint } from './material.ts';

/** Every elastic model at small strain. */
export function hooke(elasticity: Elasticity): Material {
  const holding = (point: MaterialPoint, stress: Tensor, plasticStrain: Scalar): Holding => {
    const { shear, bulk } = elasticity.on(point);
    const { deviator, trace } = stress;
    const energy = math`(${trace} / 3)^2 / (2 * ${bulk}) + ${deviator.contract(deviator)} / (4 * ${shear})`;
    return { shear, bulk, energy, state: { stress: stress.packed, 'plastic strain': [plasticStrain] } };
  };
  return {
    ...elasticity.traits,
    // The plastic strain is what an earlier material left.
    state: { stress: 6, 'plastic strain': 1 },
    linear: true,
    initialise: holding,
    update(point, H) {
      const { shear, bulk } = elasticity.on(point);
      const [plasticStrain] = point.history['plastic strain'];
      const change = H.symmetricPart.deviator.times(shear.times(2)).plus(I.times(bulk.times(H.trace)));
      const stress = tensorIn(point.history.stress, H).plus(change);
      return { ...holding(point, stress, plasticStrain), stress, plasticStrain, dissipation: ZERO };
    },
  };
}
