import type { StageSpec } from '../../problem/types.ts';
import type { Step } from '../../terms/term.ts';

/** The factors of Δu, and of the velocity, acceleration and pseudo-acceleration at the start of the step. */
export type Factors = readonly [number, number, number, number];

/** What the three rates are at the end of a step. */
export interface Rates {
  velocity: Factors;
  acceleration: Factors;
  pseudoAcceleration: Factors;
}

/**
 * Newmark's method and generalized-α, the latter in the form of Arnold and Brüls (2007).
 * That form keeps equilibrium at the end of the step, so no other term needs to know of it.
 */
export function ratesOf({ stage, kind, duration: dt }: Step): Rates {
  // What accelerates or damps the bodies as a stage opens is no force that the stage took away.
  if (kind === 'balance')
    return { velocity: [0, 1, 0, 0], acceleration: [0, 0, 1, 0], pseudoAcceleration: [0, 0, 0, 1] };
  if (kind === 'velocity') {
    return {
      velocity: [1 / dt, 0, 0, 0],
      acceleration: [1 / dt ** 2, -1 / dt, 0, 0],
      pseudoAcceleration: [0, 0, 0, 0],
    };
  }
  if (kind === 'acceleration') {
    return { velocity: [0, 1, 0, 0], acceleration: [1 / dt ** 2, 0, 0, 0], pseudoAcceleration: [1 / dt ** 2, 0, 0, 0] };
  }
  const { beta, gamma, alphaM, alphaF } = constantsOf(stage);
  const pseudo: Factors = [1 / (beta * dt * dt), -1 / (beta * dt), 0, 1 - 1 / (2 * beta)];
  const share = (1 - alphaM) / (1 - alphaF);
  return {
    velocity: [gamma * dt * pseudo[0], 1 + gamma * dt * pseudo[1], 0, dt * (1 - gamma + gamma * pseudo[3])],
    acceleration: [
      share * pseudo[0],
      share * pseudo[1],
      -alphaF / (1 - alphaF),
      share * pseudo[3] + alphaM / (1 - alphaF),
    ],
    pseudoAcceleration: pseudo,
  };
}

function constantsOf({ regime }: StageSpec): Record<'beta' | 'gamma' | 'alphaM' | 'alphaF', number> {
  const { newmark, spectralRadius: radius } = regime.inertia ?? {};
  if (radius === undefined) return { beta: 1 / 4, gamma: 1 / 2, ...newmark, alphaM: 0, alphaF: 0 };
  const alphaM = (2 * radius - 1) / (radius + 1);
  const alphaF = radius / (radius + 1);
  const gamma = 1 / 2 + alphaF - alphaM;
  return { beta: (gamma + 1 / 2) ** 2 / 4, gamma, alphaM, alphaF };
}
