/** How a stage treats the model. Terms, conditions and warnings see this, and never the kind of the stage. */
export interface Regime {
  /** Set where bodies have inertia: how their motion is integrated. */
  inertia?: { newmark?: { beta: number; gamma: number }; spectralRadius?: number; lumped: boolean };
  rayleigh: { mass: number; stiffness: number };
  /** Pore pressures stay as they are, or follow the skeleton with no flow, with flow in time, or with steady flow. */
  flow: 'frozen' | 'undrained' | 'transient' | 'steady';
  /** Whether the stage's conditions come and go by a load factor, its time over its duration, rather than at once. */
  ramps: boolean;
  /** Whether that factor is an unknown instead, which its conditions then keep. */
  scales?: boolean;
  /** Set where a step's `reduction` divides the strength: of all bodies but these, and perhaps by Davis's rule. */
  weakens?: { exclude: string[]; davis?: boolean };
  /** Whether displacement is an unknown. If not, the mechanical physics and conditions sit the stage out. */
  deforms: boolean;
  /** Whether it sets the stress at rest, and keeps the stresses of its steps but not their displacements. */
  atRest: boolean;
  /** Whether the model holds its shape, so that displacements only show a mechanism. */
  inPlace: boolean;
  /** Whether the state from before the stage comes back at its end. */
  undone: boolean;
  /** Set where the stage's own loads come on top of all earlier ones, and end with it. */
  loadsEnd?: boolean;
  /** Set where nothing moves, and so many modes of the present state are sought, with its mass or without. */
  linearised?: { modes: number; mass: boolean };
}

/** Equilibrium under loads that act at once. Each kind of stage says how it differs. */
export const EQUILIBRIUM: Regime = {
  rayleigh: { mass: 0, stiffness: 0 },
  flow: 'undrained',
  ramps: false,
  deforms: true,
  atRest: false,
  inPlace: false,
  undone: false,
};

/** Whether the stage's time is real, so that water flows in it. */
export function flows({ regime: { flow } }: { regime: Regime }): boolean {
  return flow === 'transient' || flow === 'steady';
}

export function isWeakened({ name }: { name: string }, { regime: { weakens } }: { regime: Regime }): boolean {
  return weakens !== undefined && !weakens.exclude.includes(name);
}

/** Whether a stage stops whatever is moving. */
export function comesToRest({ regime }: { regime: Regime }): boolean {
  return !regime.inertia && !regime.linearised;
}

/** Whether the stages before this one have left the model in motion. */
export function followsMotion<Stage extends { regime: Regime }>(stages: readonly Stage[], stage: Stage): boolean {
  const earlier = stages.slice(0, stages.indexOf(stage));
  return earlier.findLast(({ regime }) => !regime.linearised)?.regime.inertia !== undefined;
}
