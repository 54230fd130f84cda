import { math } from '../../kernel/formula.ts';
import { scalar, select, sum, ZERO, type Scalar, type Value } from '../../kernel/scalar.ts';
import { Tensor } from '../../kernel/tensor.ts';
import { ELASTIC_KEYS } from '../elasticity.ts';
import type { MaterialModel } from '../material.ts';
import { YIELD_TOLERANCE } from '../plasticity.ts';
import { sizeOf, type Principal } from '../principal.ts';
import { soil, type YieldSurface } from '../soil.ts';
import { STRENGTH_KEYS } from '../strength.ts';

/** Principal stresses from the most tensile down, with the stiffness that keeps them on the planes met so far. */
interface Trial {
  stress: Principal;
  D: Tensor;
  cornered: Scalar;
}

const AXES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
/** Exchanges that sort three values. */
const SORTING = [0, 1, 0];

const dot = (a: readonly Value[], b: readonly Scalar[]): Scalar => sum(b.map((value, i) => value.times(a[i])));
const rowsOf = ({ components }: Tensor): Scalar[][] => [0, 3, 6].map((at) => components.slice(at, at + 3));

/** Flows in a direction of strain until normal · σ = level. */
function project({ stress, D }: Trial, normal: Value[], flow: Value[], level: Value, cornered: Value = 1): Trial {
  const relaxation = rowsOf(D).map((row) => dot(flow, row));
  const path = relaxation.map((value) => value.times(math`1 / ${dot(normal, relaxation)}`));
  const excess = dot(normal, stress).minus(level);
  return {
    stress: stress.map((value, a) => value.minus(path[a].times(excess))),
    D: new Tensor((a, b) => D.at(a, b).minus(path[a].times(dot(normal, rowsOf(D.T)[b])))),
    cornered: scalar(cornered),
  };
}

const either = (test: Scalar, a: Trial, b: Trial): Trial => ({
  stress: a.stress.map((value, i) => select(test, value, b.stress[i])),
  D: new Tensor((i, j) => select(test, a.D.at(i, j), b.D.at(i, j))),
  cornered: select(test, a.cornered, b.cornered),
});
const cutOff = (trial: Trial, axis: number, level: Value): Trial => project(trial, AXES[axis], AXES[axis], level);
const exchanged = (values: Principal, a: number, test: Scalar): Principal =>
  values.with(a, select(test, values[a + 1], values[a])).with(a + 1, select(test, values[a], values[a + 1]));

/**
 * Every face is a plane in principal stress, so a return is a chain of exact projections, one for each active plane.
 * An edge is a face together with the plane on which two principal stresses are equal.
 */
const hexagon: YieldSurface = (
  unsorted,
  { cohesion, sinFriction, cosFriction, sinDilation, apex, tension },
  { shear, bulk },
) => {
  const swaps: Scalar[] = [];
  const stress = SORTING.reduce(
    (values, a) => exchanged(values, a, swaps[swaps.push(values[a].below(values[a + 1])) - 1]),
    unsorted,
  );
  const trial: Trial = {
    stress,
    D: new Tensor((a, b) => bulk.plus(shear.times(a === b ? 4 / 3 : -2 / 3))),
    cornered: ZERO,
  };

  // The face (1 + sin φ) σ₁ − (1 − sin φ) σ₃ = 2 c cos φ, as N σ₁ − σ₃ = strength.
  const [N, flowRatio] = [sinFriction, sinDilation].map((sine) => math`(1 + ${sine}) / (1 - ${sine})`);
  const strength = math`2 * ${cohesion} * ${cosFriction} / (1 - ${sinFriction})`;
  const excess = ({ stress: [major, , minor] }: Trial): Scalar => math`${N} * ${major} - ${minor} - ${strength}`;
  const face = project(trial, [N, 0, -1], [flowRatio, 0, -1], strength, math`${N} == 1`.and(math`${strength} == 0`));
  const meetsMajor = math`${stress[0]} - ${stress[1]} < ${flowRatio} * (${stress[1]} - ${stress[2]})`;
  const order = [select(meetsMajor, 1, 0), select(meetsMajor, -1, 1), select(meetsMajor, 0, -1)];
  const edge = either(dot(order, face.stress).below(0), project(face, order, order, 0), face);
  const sheared = either(
    edge.stress[2].above(apex),
    { ...edge, stress: [apex, apex, apex], cornered: scalar(1) },
    edge,
  );

  const limited = (from: Trial, axis: number): Trial =>
    either(from.stress[axis].above(tension), cutOff(from, axis, tension), from);
  const pulled = limited(limited(cutOff(trial, 0, tension), 1), 2);
  // Where the cut-off meets the face, the outer two stresses are known, and they bound the middle one.
  const lowest = math`${N} * ${tension} - ${strength}`;
  const outer = cutOff(cutOff(trial, 0, tension), 2, lowest);
  const both = either(outer.stress[1].below(lowest), cutOff(outer, 1, lowest), limited(outer, 1));

  const tolerance = sizeOf(stress).times(YIELD_TOLERANCE);
  const shears = excess(trial).above(tolerance);
  const parts = select(shears, sheared.stress[0].above(tension), stress[0].minus(tolerance).above(tension));
  const end = either(parts, either(excess(pulled).above(0), both, pulled), either(shears, sheared, trial));
  const restored = SORTING.reduceRight((values, a, i) => exchanged(values, a, swaps[i]), end.stress);
  return { stress: restored, yields: shears.or(parts), cornered: end.cornered };
};

export const mohrCoulomb: MaterialModel = {
  description: 'Soil and rock, by cohesion and friction. With friction 0 it is Tresca.',
  keys: { ...ELASTIC_KEYS, ...STRENGTH_KEYS },
  create: (spec, strain) => soil(spec, strain, hexagon),
};
