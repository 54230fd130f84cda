import { derivativeBy, frozen, variable, withSlopes } from '../kernel/derivative.ts';
import { eigen } from '../kernel/eigen.ts';
import { math } from '../kernel/formula.ts';
import { abs, apply, select, sum, ZERO, type Scalar, type Value } from '../kernel/scalar.ts';
import { Tensor } from '../kernel/tensor.ts';
import type { Moduli } from './material.ts';

/** Three values along the principal axes, which are in no particular order. */
export type Principal = readonly Scalar[];

export const meanOf = (values: Principal): Scalar => sum(values).over(3);
export const deviatorOf = (values: Principal): Scalar[] => values.map((value) => value.minus(meanOf(values)));
export const deviatorSquared = ([a, b, c]: Principal): Scalar =>
  math`((${a} - ${b})^2 + (${b} - ${c})^2 + (${c} - ${a})^2) / 3`;
/** A measure of size, for tolerances. */
export const sizeOf = (values: Principal): Scalar => sum(values.map(abs));
export const misesOf = (stress: Principal): Scalar => math`sqrt(3 / 2 * ${deviatorSquared(stress)})`;

/** √(2/3) ‖dev ε‖. At zero, where it has no derivative, it is given none. */
export function distortionOf(strain: Principal): Scalar {
  const square = deviatorSquared(strain).times(2 / 3);
  return select(square.above(0), apply('sqrt', square), frozen(square));
}

export function hookeStress({ shear, bulk }: Moduli, strain: Principal, initialMean: Value): Scalar[] {
  return deviatorOf(strain).map((e) => math`${initialMean} + ${bulk} * ${sum(strain)} + 2 * ${shear} * ${e}`);
}

export function hookeStrain({ shear, bulk }: Moduli, stress: Principal, initialMean: Value): Scalar[] {
  return deviatorOf(stress).map(
    (s) => math`(${meanOf(stress)} - ${initialMean}) / (3 * ${bulk}) + ${s} / (2 * ${shear})`,
  );
}

export function hookeEnergy({ shear, bulk }: Moduli, stress: Principal): Scalar {
  return math`${meanOf(stress)}^2 / (2 * ${bulk}) + ${deviatorSquared(stress)} / (4 * ${shear})`;
}

/** The tensor with these principal values, along the rows of `axes`. Measured from one of them, an isotropic one is exact. */
export function alongAxes(axes: Tensor, values: Principal, across = Tensor.diagonal([0, 0, 0])): Tensor {
  const base = Tensor.diagonal([values[2], values[2], values[2]]);
  const excess = Tensor.diagonal([values[0].minus(values[2]), values[1].minus(values[2]), 0]);
  return axes.T.pushForward(excess.plus(across)).plus(base);
}

export interface PrincipalResponse extends Moduli {
  stress: Principal;
  /** Whether the stress is at an edge, apex or cut-off, where some strains other than the flow meet no stiffness. */
  cornered?: Scalar;
}

/** The share of the elastic tangent left at a corner of a yield surface, so that the global matrix stays regular. */
const CORNER_STIFFNESS = 1e-6;
/** Principal strains closer than this, relatively, count as repeated. Rounding and truncation then err alike. */
const REPEATED = 1e-8;

/**
 * The stress of a law in principal strains, which are ½ ln b at finite strain. `trial` is b − I, or the small strain.
 * Eigenvectors have no derivative where eigenvalues repeat, but the stress has (Daleckii and Krein): on the principal
 * axes, δτₐᵦ = (τₐ − τᵦ) / (bₐ − bᵦ) δbₐᵦ.
 */
export function onPrincipalAxes<Answer extends PrincipalResponse>(
  trial: Tensor,
  finite: boolean,
  respond: (strain: Principal) => Answer,
): { stress: Tensor; axes: Tensor; answer: Answer } {
  const { values, axes } = eigen(trial);
  const turned = axes.pushForward(trial);
  const strain = values.map((value, a) => {
    const own = withSlopes(value, [[turned.at(a, a), 1]]);
    return variable(finite ? math`log1p(${own}) / 2` : own);
  });
  const answer = respond(strain);
  const { stress, shear, cornered = ZERO } = answer;
  const kept = select(cornered, CORNER_STIFFNESS, 0);
  const stiffened = (slope: Scalar, elastic: Scalar): Scalar => math`${slope} + ${kept} * (${elastic} - ${slope})`;
  const by = strain.map(derivativeBy);
  const D = new Tensor((a, b) => by[b](stress[a]));
  const elastic = (a: number, b: number): Scalar => answer.bulk.plus(shear.times(a === b ? 4 / 3 : -2 / 3));
  const along = stress.map((value, a) =>
    withSlopes(
      value,
      strain.map((e, b) => [e, stiffened(D.at(a, b), elastic(a, b))]),
    ),
  );
  const across = new Tensor((i, j) => {
    const [a, b] = [Math.min(i, j), Math.max(i, j)];
    if (a === b || turned.at(a, b).is(0)) return 0;
    const gap = strain[a].minus(strain[b]);
    const secant = select(
      math`abs(${gap}) > ${REPEATED} * (${sizeOf(strain)} + ${sizeOf(stress)} / ${shear})`,
      math`(${stress[a]} - ${stress[b]}) / ${gap}`,
      math`(${D.at(a, a)} + ${D.at(b, b)} - ${D.at(a, b)} - ${D.at(b, a)}) / 2`,
    );
    const near = math`(1 + ${gap}^2 / 3) / (2 + ${values[a]} + ${values[b]})`;
    const gapOverB = finite ? select(abs(gap).below(1e-4), near, gap.over(values[a].minus(values[b]))) : 1;
    return withSlopes(0, [[turned.at(a, b), stiffened(secant, shear.times(2)).times(gapOverB)]]);
  });
  return { stress: alongAxes(axes, along, across), axes, answer };
}
