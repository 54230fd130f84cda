import type { Point } from '../geometry/types.ts';
import { newVariables } from '../problem/expression.ts';
import type { ConditionSpec, Expression, StageSpec } from '../problem/types.ts';
import type { Step } from '../terms/term.ts';

/** `current` in the stage that defines it, `held` after that, and `fading` in a stage that defines it anew. */
export type Phase = 'waiting' | 'current' | 'held' | 'fading' | 'over';

/** The initial position and normal at which a condition is evaluated. */
export interface Spot {
  initial: Point;
  normal?: Point;
}

/** The expression of each component of a condition. A roller's normal is the fourth. */
export function componentsOf({ quantity }: ConditionSpec): readonly (Expression | undefined)[] {
  if (quantity.kind === 'rotation') return [quantity.angle];
  if (quantity.kind === 'displacement') return [...quantity.value, quantity.normal];
  return 'value' in quantity ? [quantity.value].flat() : [];
}

/** How the value of a condition follows time and stages. */
export class Timing {
  phase: Phase = 'waiting';
  /** What takes its name while it fades. */
  successor?: Timing;
  /** Where its stage `scales` it: the load factor before and after the step in hand, or the last one. */
  factors: Float64Array = new Float64Array(2);
  private readonly components: readonly (Expression | undefined)[];
  private readonly variables = newVariables();
  /** Per component that is the same everywhere, its last value and the time of that. */
  private readonly known: ({ time: number; value: number } | undefined)[];

  constructor(
    readonly spec: ConditionSpec,
    readonly stage: StageSpec,
  ) {
    this.components = componentsOf(spec);
    this.known = this.components.map((expression) =>
      [...(expression?.uses ?? [])].every((name) => name === 't') ? { time: NaN, value: 0 } : undefined,
    );
  }

  get inForce(): boolean {
    return this.phase !== 'waiting' && this.phase !== 'over';
  }

  /** Whether its value changes in a stage that ramps nothing. */
  get usesTime(): boolean {
    return this.phase === 'current' && this.components.some((expression) => expression?.uses.has('t'));
  }

  /** Whether it ramps any component in the present stage. */
  get rises(): boolean {
    return this.phase === 'current' && this.components.some((expression, i) => expression && this.ramps(i));
  }

  /** What a component has yet to gain at the start of its stage. A `balance` comes before those that jump, too. */
  rise(component: number, spot: Spot, { kind }: Step): number {
    return this.phase === 'current' && (this.ramps(component) || kind === 'balance')
      ? this.written(component, spot, 0)
      : 0;
  }

  /** One component of a load at the end of a step. */
  load(component: number, spot: Spot, { kind, to }: Step): number {
    if (kind !== 'balance' || this.stage.regime.atRest) return this.loadAt(component, spot, kind === 'step' ? to : 0);
    return this.phase === 'current' ? 0 : this.reached(component, spot);
  }

  /** The same at a time since the present stage began. */
  loadAt(component: number, spot: Spot, time: number): number {
    const { phase, successor } = this;
    if (phase === 'current') return this.written(component, spot, time) * this.share(component, time);
    const reached = this.reached(component, spot);
    if (phase === 'held') return reached;
    return successor?.ramps(successor.components.length > 1 ? component : 0)
      ? reached * (1 - time / successor.stage.duration)
      : 0;
  }

  /** How much of a prescribed motion falls between two times. A value at time zero is a jump in the first step. */
  advance(component: number, spot: Spot, from: number, to: number): number {
    if (this.phase !== 'current') return 0;
    if (this.stage.regime.scales && this.ramps(component))
      return this.written(component, spot, 0) * (this.factors[1] - this.factors[0]);
    if (to === from) return 0;
    return this.loadAt(component, spot, to) - (from > 0 ? this.loadAt(component, spot, from) : 0);
  }

  private reached(component: number, spot: Spot): number {
    return this.written(component, spot, this.stage.duration) * this.share(component, this.stage.duration);
  }

  private share(component: number, time: number): number {
    if (!this.ramps(component)) return 1;
    return this.stage.regime.scales ? this.factors[1] : time / this.stage.duration;
  }

  private ramps(component: number): boolean {
    return this.stage.regime.ramps && this.spec.ramp !== false && !this.components[component]?.uses.has('t');
  }

  private written(component: number, { initial, normal }: Spot, time: number): number {
    const { variables } = this;
    const expression = this.components[component];
    const known = this.known[component];
    if (!expression) return 0;
    if (known?.time === time) return known.value;
    variables.x = initial[0];
    variables.y = initial[1];
    variables.z = initial[2];
    variables.nx = normal?.[0] ?? 0;
    variables.ny = normal?.[1] ?? 0;
    variables.nz = normal?.[2] ?? 0;
    variables.t = time;
    const value = expression.at(variables);
    if (known) Object.assign(known, { time, value });
    return value;
  }
}
