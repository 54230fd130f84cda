import type { Point } from '../../geometry/types.ts';
import { add, dot, perAxis, subtract } from '../../geometry/vector.ts';
import { Condition, type Setting } from '../../model/condition.ts';
import type { Model } from '../../model/model.ts';
import type { Spot, Timing } from '../../model/timing.ts';
import { newVariables } from '../../problem/expression.ts';
import type { StageSpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import type { Step } from '../../terms/term.ts';
import { stillPressure } from '../water/porosity.ts';

/** Where each component of a tensor lies among xx, yy, zz, xy, yz, xz. */
const PACKED = [
  [0, 3, 5],
  [3, 1, 4],
  [5, 4, 2],
];
const XYZ = ['x', 'y', 'z'] as const;
const NONE: Point = [0, 0, 0];

/** One of the loads on a spot, with its force per area or volume for given components. */
export interface Load {
  timing: Timing;
  intensity: (component: (index: number) => number) => Point;
}

/** What the loads of a stage need in order to start from the initial state of the bodies that enter with it. */
export interface Opening {
  /** Those that bring a stress or a pore pressure. */
  stressed: readonly Body[];
  /** Those that were there before. */
  earlier: readonly Body[];
  conditions: readonly Condition[];
}

/** A load that starts from the initial state, in its own stage. A stage at rest balances that state in its own way. */
export abstract class InitialLoad extends Condition {
  opening?: Opening;

  override arrange(stage: StageSpec, model: Model): void {
    const { stages, water } = model.problem;
    this.opening = undefined;
    if (stage !== this.timing.stage || stage.regime.atRest) return;
    const earlier = model.bodies.filter(({ spec }) => stage !== stages[0] && !stage.activate.includes(spec.name));
    const isStressed = ({ spec }: Body): boolean =>
      (spec.initial.stress ?? spec.initialPorePressure ?? water?.table) !== undefined;
    const stressed = model.bodies.filter((body) => !earlier.includes(body) && isStressed(body));
    this.opening = { stressed, earlier, conditions: model.conditionsInForce() };
  }
}

/** (σ′ − p I) n of a body's initial state. */
export function initialTraction(body: Body, { problem: { water } }: Setting, [x, y, z]: Point, normal: Point): Point {
  const [{ stress }, porePressure] = [body.spec.initial, body.spec.initialPorePressure];
  const variables = { ...newVariables(), x, y, z };
  const pore = porePressure?.at(variables) ?? stillPressure(body, water, body.space.frame.dimension === 3 ? z : y);
  const row = (i: number): Point => perAxis((j) => stress?.[PACKED[i][j]]?.at(variables) ?? 0);
  return perAxis((i) => dot(row(i), normal) - pore * normal[i]);
}

/** −div (σ′ − p I) of a body's initial state: the weight per volume that it bears at a site. */
export function initialWeight(body: Body, { problem: { water } }: Setting, site: number): Point {
  const [{ stress }, porePressure] = [body.spec.initial, body.spec.initialPorePressure];
  const { dimension, axisymmetric } = body.space.frame;
  const variables = body.variablesAt(site);
  const axes = XYZ.slice(0, dimension);
  const value = (at: number): number => stress?.[at]?.at(variables) ?? 0;
  const hoop = axisymmetric ? [value(0) - value(2), value(3)].map((part) => part / variables.x) : NONE;
  const sinking = water && stillPressure(body, water, variables[axes[dimension - 1]]) > 0 ? -water.unitWeight : 0;
  return perAxis((i) => {
    if (i >= dimension) return 0;
    const slope = porePressure?.slope(variables, axes[i]) ?? (i === dimension - 1 ? sinking : 0);
    return axes.reduce((sum, axis, j) => sum - (stress?.[PACKED[i][j]]?.slope(variables, axis) ?? 0), slope - hoop[i]);
  });
}

/**
 * What one of the loads on a spot starts from, so that together they start from the `initial` one. First those that
 * are there at once take their part of it, then those that rise, each up to its own value. The first that ramps takes
 * the rest, as far as that is `free` of supports.
 */
export function startOf(
  own: Timing,
  loads: readonly Load[],
  initial: Point,
  { spot, step, free = (rest) => rest }: { spot: Spot; step: Step; free?: (rest: Point) => Point },
): Point {
  let rest = initial;
  const take = (value: Point): Point => {
    const part = add(NONE, value, Math.min(1, Math.max(0, dot(rest, value) / dot(value, value) || 0)));
    rest = subtract(rest, part);
    return part;
  };
  for (const { timing, intensity } of loads) take(intensity((i) => timing.load(i, spot, { ...step, to: 0 })));
  const parts = loads.map(({ timing, intensity }) => take(intensity((i) => timing.rise(i, spot, step))));
  const part = parts[loads.findIndex(({ timing }) => timing === own)];
  return loads.find(({ timing }) => timing.rises)?.timing === own ? add(part, free(rest)) : part;
}
