import type { InputError } from '../errors.ts';
import type { Scalar } from '../kernel/scalar.ts';
import type { Tensor } from '../kernel/tensor.ts';
import type { MaterialKey, MaterialSpec, Variables } from '../problem/types.ts';

/** What a material remembers at a site, by name. */
export type State = Record<string, readonly Scalar[]>;

/** A number that may depend on the initial position. */
export interface Profile {
  readonly varies: boolean;
  /** Throws `InputError` if it is out of range there. */
  at(variables: Variables): number;
}

/** A site, as the formulas of a material see it. */
export interface MaterialPoint {
  /** The state at the start of the step. */
  history: State;
  timeStep: Scalar;
  /** The factor that strength is divided by. */
  reduction: Scalar;
  /** Whether soil takes the strength of Davis (1968), and flows normal to that. */
  davis: Scalar;
  read(profile: Profile): Scalar;
}

/** Elastic moduli, which also scale the penalties. Both are finite and positive. */
export interface Moduli {
  shear: Scalar;
  bulk: Scalar;
}

export interface Holding extends Moduli {
  state: State;
  /** Stored, per initial volume. */
  energy: Scalar;
}

export interface Response extends Holding {
  /** Kirchhoff stress. It is NaN if no state answers to the increment. */
  stress: Tensor;
  /** Since the material began. */
  dissipation: Scalar;
  plasticStrain: Scalar;
}

export interface Traits {
  /** If so, it is only given increments that keep the volume, and only the deviator of its stress is used. */
  readonly incompressible: boolean;
  /** A Poisson's ratio from 0.45 or plastic flow: either locks a plain displacement formulation. */
  readonly locks: boolean;
  readonly plastic?: boolean;
  /** Whether strength depends on pressure, so that the pressure does not determine the volume. */
  readonly frictional?: boolean;
  /** Whether plastic shear goes on changing its volume, however far it flows. */
  readonly dilatant?: boolean;
  /** Whether it has an angle of friction, and so may have next to no strength at a free surface. */
  readonly granular?: boolean;
  /** Whether its tangent is unsymmetric, at this strength reduction. */
  isUnsymmetric?(reduction: number, davis?: boolean): boolean;
  /** Why it cannot start from a stress of this mean, where `initialise` gives an energy that is NaN. */
  refusal?(at: Variables, meanStress: number): InputError;
}

/** A constitutive law, as formulas. Its tangent is derived from them. */
export interface Material extends Traits {
  /** How many numbers each part of its state has. */
  readonly state: Record<string, number>;
  /** Whether the tangent never changes: elasticity at small strain. */
  readonly linear?: boolean;
  /** An undeformed state that holds a Kirchhoff stress. If it `yields` there, the next `update` returns it. */
  initialise(point: MaterialPoint, stress: Tensor, plasticStrain: Scalar): Holding & { yields?: Scalar };
  /** H is the step's displacement gradient. At finite strain that is ΔF − I, which keeps the digits of a tiny strain. */
  update(point: MaterialPoint, H: Tensor): Response;
}

export const stateSize = ({ state }: Material): number => Object.values(state).reduce((sum, size) => sum + size, 0);

export type StrainMeasure = 'finite' | 'small';

/** What a problem file can name as a material's `model`. */
export interface MaterialModel {
  description: string;
  /** Its own keys, elastic constants included. */
  keys: Record<string, MaterialKey>;
  create(spec: MaterialSpec, strain: StrainMeasure): Material;
}
