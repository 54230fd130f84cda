import { changeFromZero } from '../kernel/derivative.ts';
import { eigen } from '../kernel/eigen.ts';
import { math } from '../kernel/formula.ts';
import { ZERO, type Scalar } from '../kernel/scalar.ts';
import { I, Tensor } from '../kernel/tensor.ts';
import type { Material, MaterialPoint, Moduli, State, StrainMeasure, Traits } from './material.ts';
import { alongAxes, meanOf, onPrincipalAxes, type Principal, type PrincipalResponse } from './principal.ts';

export interface IsotropicPoint extends MaterialPoint {
  /** The mean stress at zero volumetric strain: that of the initial stress. */
  initialMean: Scalar;
  /** At the start of the step. */
  plasticStrain: Scalar;
}

interface Stored extends Moduli {
  energy: Scalar;
  /** The law's own. */
  state?: State;
}

/** What a step adds. */
interface Flow extends Stored {
  plasticStrain?: Scalar;
  dissipation?: Scalar;
}

/** An isotropic law. Its strains are elastic ones, and logarithmic at finite strain. */
export interface IsotropicLaw<Respond> extends Traits {
  state?: Record<string, number>;
  /** The principal strains that hold a stress, with the `initialMean` if that is not the stress's own. */
  hold(point: IsotropicPoint, stress: Principal): Stored & { strain: Principal; initialMean?: Scalar; yields?: Scalar };
  respond: Respond;
}

/** From the trial b − I, or the trial small strain. `elastic` is what is left of that, if the law relaxes it. */
export type TensorLaw = IsotropicLaw<
  (point: IsotropicPoint, trial: Tensor) => Flow & { stress: Tensor; elastic?: Tensor }
>;
/** From the principal trial strains, with the `strain` that is left of them. */
export type PrincipalLaw = IsotropicLaw<
  (point: IsotropicPoint, strain: Principal) => Flow & PrincipalResponse & { strain: Principal }
>;

/** b − I, or the small strain. */
const stored = (axes: Tensor, strain: Principal, finite: boolean): Tensor =>
  alongAxes(axes, finite ? strain.map((e) => math`expm1(2 * ${e})`) : strain);

/** ΔF b ΔFᵀ − I, from ΔF − I and b − I. */
function pushedForward(gradient: Tensor, excess: Tensor): Tensor {
  const [H, B] = [gradient.asVariable(), excess.asVariable()];
  const change = changeFromZero([...H.variables, ...B.variables]);
  return Tensor.unpack(I.plus(H).pushForward(I.plus(B)).packed.map(change));
}

/**
 * At finite strain this is the multiplicative split with an exponential map (Simo 1992), under which a small-strain
 * return holds unchanged for logarithmic strain.
 */
export function isotropic({ hold, respond, state: own, ...traits }: TensorLaw, measure: StrainMeasure): Material {
  const finite = measure === 'finite';
  const stateOf = (elastic: Tensor, mean: Scalar, plastic: Scalar, dissipation: Scalar, rest?: State): State => ({
    'elastic strain': elastic.packed,
    'initial mean stress': [mean],
    'plastic strain': [plastic],
    dissipation: [dissipation],
    ...rest,
  });
  return {
    ...traits,
    state: { 'elastic strain': 6, 'initial mean stress': 1, 'plastic strain': 1, dissipation: 1, ...own },
    initialise(point, stress, plasticStrain) {
      const { values, axes } = eigen(stress);
      const held = hold({ ...point, initialMean: meanOf(values), plasticStrain }, values);
      const elastic = stored(axes, held.strain, finite);
      return { ...held, state: stateOf(elastic, held.initialMean ?? meanOf(values), plasticStrain, ZERO, held.state) };
    },
    update(point, H) {
      const { history } = point;
      const [[initialMean], [before]] = [history['initial mean stress'], history['plastic strain']];
      const elastic = tensorIn(history['elastic strain'], H);
      const trial = finite ? pushedForward(H, elastic) : elastic.plus(H.symmetricPart);
      const answer = respond({ ...point, initialMean, plasticStrain: before }, trial);
      const plasticStrain = before.plus(answer.plasticStrain ?? 0);
      const dissipation = history.dissipation[0].plus(answer.dissipation ?? 0);
      const state = stateOf(answer.elastic ?? trial, initialMean, plasticStrain, dissipation, answer.state);
      return { ...answer, plasticStrain, dissipation, state };
    },
  };
}

/** A stored tensor has no shear out of the plane if the motion H has none. */
export function tensorIn(packed: readonly Scalar[], H: Tensor): Tensor {
  const isPlane = [H.at(0, 2), H.at(1, 2), H.at(2, 0), H.at(2, 1)].every((component) => component.is(0));
  return Tensor.unpack(isPlane ? [...packed.slice(0, 4), ZERO, ZERO] : packed);
}

export function principalMaterial(law: PrincipalLaw, measure: StrainMeasure): Material {
  const finite = measure === 'finite';
  const respond: TensorLaw['respond'] = (point, trial) => {
    const { stress, axes, answer } = onPrincipalAxes(trial, finite, (strain) => law.respond(point, strain));
    return { ...answer, stress, elastic: stored(axes, answer.strain, finite) };
  };
  return isotropic({ ...law, respond }, measure);
}
