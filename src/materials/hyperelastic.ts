import { changeFromZero, derivativeBy, frozen, variable } from '../kernel/derivative.ts';
import { math } from '../kernel/formula.ts';
import { iterate } from '../kernel/loops.ts';
import { provided, select, ZERO, type Scalar } from '../kernel/scalar.ts';
import { I, Tensor } from '../kernel/tensor.ts';
import type { MaterialSpec } from '../problem/types.ts';
import type { Elasticity } from './elasticity.ts';
import { hooke } from './hooke.ts';
import { isotropic, type TensorLaw } from './isotropic.ts';
import type { Material, MaterialPoint, Moduli, StrainMeasure } from './material.ts';
import { meanOf, onPrincipalAxes, type Principal } from './principal.ts';
import { refusal } from './property.ts';

/** The elastic constants at a site, with Lamé's λ. */
export interface Constants extends Moduli {
  lame: Scalar;
  read: MaterialPoint['read'];
}

/** From b − I: the Kirchhoff stress and the energy. It knows nothing of initial stress. */
export type Potential = (B: Tensor, constants: Constants) => { stress: Tensor; energy: Scalar };

/** Of b = F Fᵀ. `isochoric` has those of J^(−2/3) b. */
export interface Invariants {
  I1: Scalar;
  I2: Scalar;
  J: Scalar;
  isochoric: { I1: Scalar; I2: Scalar };
}

/** Below this square of b − I, an energy is half of stress times strain to more digits than its own formula has. */
const TINY = 1e-16;

/** The potential of an energy W(I₁, I₂, J), whose stress is τ = 2 (W₁ + I₁ W₂) b − 2 W₂ b² + J W_J I. */
export function ofInvariants(energy: (invariants: Invariants, constants: Constants) => Scalar): Potential {
  return (excess, constants) => {
    const B = excess.asVariable();
    const b = I.plus(B);
    const [I1, I2, J] = [b.trace, b.cofactor.trace, math`sqrt(${b.determinant})`].map(variable);
    const isochoric = { I1: math`${J}^(-2/3) * ${I1}`, I2: math`(${J}^(-2/3))^2 * ${I2}` };
    const W = energy({ I1, I2, J, isochoric }, constants);
    const [W1, W2, WJ] = [I1, I2, J].map((invariant) => derivativeBy(invariant)(W));
    const whole = b
      .times(math`2 * (${W1} + ${I1} * ${W2})`)
      .minus(b.dot(b).times(W2.times(2)))
      .plus(I.times(J.times(WJ)));
    const change = changeFromZero(B.variables);
    // Where there is no energy, as beyond the range of a logarithm, its slope may still be a number.
    const stress = Tensor.unpack(whole.packed.map(change)).plus(I.times(provided(change(W).below(Infinity), 0)));
    return { stress, energy: select(B.contract(B).below(TINY), stress.contract(B).over(4), change(W)) };
  };
}

/** The potential of an energy of the principal logarithmic strains, whose derivatives are the principal stresses. */
export function ofPrincipalStrains(energy: (strain: Principal, constants: Constants) => Scalar): Potential {
  return (B, constants) => {
    const { stress, answer } = onPrincipalAxes(B, true, (strain) => {
      const W = energy(strain, constants);
      return { ...constants, W, stress: strain.map((e) => derivativeBy(e)(W)) };
    });
    return { stress, energy: answer.W };
  };
}

/** The largest change of logarithmic strain in one iteration: the potentials grow exponentially. */
const LARGEST_STEP = 0.25;

/** The strains at constant volume whose stress has the same deviator, by Newton's method on the first two. */
function strainFor(wanted: Principal, stressAt: (strain: Principal) => Principal): Principal {
  const isochoric = ([x, y]: Principal): Principal => [x, y, ZERO.minus(x).minus(y)];
  const found = iterate([0, 0], ([x, y]) => {
    const stress = stressAt(isochoric([x, y]));
    const [p, q] = [0, 1].map((a) => math`${stress[a]} - ${stress[2]} - (${wanted[a]} - ${wanted[2]})`);
    const [[a, c], [b, d]] = [x, y].map((strain) => [p, q].map(derivativeBy(strain)));
    const [dx, dy] = [math`${b} * ${q} - ${d} * ${p}`, math`${c} * ${p} - ${a} * ${q}`].map((step) =>
      step.over(math`${a} * ${d} - ${b} * ${c}`),
    );
    const share = math`min(1, ${LARGEST_STEP} / hypot(${dx}, ${dy}))`;
    const size = math`abs(${wanted[0]} - ${wanted[2]}) + abs(${wanted[1]} - ${wanted[2]}) + abs(${stress[2]}) / 10`;
    return {
      next: [x.plus(share.times(dx)), y.plus(share.times(dy))],
      done: math`abs(${p}) + abs(${q}) <= 1e-13 * ${size}`,
    };
  });
  return isochoric(found);
}

/**
 * The material of a potential, which at small strain is Hooke's law. It holds the deviator of an initial stress by a
 * stretch at constant volume, and the rest as a constant mean stress.
 */
export function hyperelastic(
  spec: MaterialSpec,
  measure: StrainMeasure,
  elasticity: Elasticity,
  potential: Potential,
): Material {
  if (measure === 'small') return hooke(elasticity);
  const respond: TensorLaw['respond'] = (point, B) => {
    const { shear, bulk } = elasticity.on(point);
    const { initialMean: mean, read } = point;
    const { stress, energy } = potential(B, { shear, bulk, lame: math`${bulk} - 2 / 3 * ${shear}`, read });
    const logJ = math`log1p(${B.trace} + ${B.cofactor.trace} + ${B.determinant}) / 2`;
    const work = math`${mean} * (${logJ} + ${mean} / (2 * ${bulk}))`;
    return { shear, bulk, stress: stress.plus(I.times(mean)), energy: energy.plus(work) };
  };
  const hold: TensorLaw['hold'] = (point, wanted) => {
    const at = (strain: Principal, initialMean: Scalar): ReturnType<typeof respond> =>
      respond({ ...point, initialMean }, Tensor.diagonal(strain.map((e) => math`expm1(2 * ${e})`)));
    const strain = strainFor(wanted, (trial) => at(trial, ZERO).stress.diagonal).map(frozen);
    const initialMean = point.initialMean.minus(meanOf(at(strain, ZERO).stress.diagonal));
    return { ...at(strain, initialMean), strain, initialMean };
  };
  const reason = `no stretch of the model ${spec.model} holds the initial stress`;
  const remedy = 'Check that stress and stiffness are in the same units.';
  return isotropic(
    { ...elasticity.traits, hold, respond, refusal: (at) => refusal(spec, 'model', reason, remedy, at) },
    measure,
  );
}
