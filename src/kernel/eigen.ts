import { frozen } from './derivative.ts';
import { math } from './formula.ts';
import { iterate } from './loops.ts';
import { abs, select, sum, ZERO, type Scalar } from './scalar.ts';
import { I, Tensor } from './tensor.ts';

const PLANES = [
  [0, 1],
  [1, 2],
  [0, 2],
];

/** Turns the axes p and q so that nothing joins them: one step of Jacobi's method. */
function rotate([A, axes]: Tensor[], [p, q]: number[]): Tensor[] {
  const coupling = A.at(p, q);
  if (coupling.is(0)) return [A, axes];
  const half = math`(${A.at(p, p)} - ${A.at(q, q)}) / 2`;
  const radius = math`sqrt(${half}^2 + ${coupling}^2)`;
  const tan = select(radius.above(0), coupling.over(select(half.below(0), half.minus(radius), half.plus(radius))), 0);
  const cos = math`1 / sqrt(1 + ${tan}^2)`;
  const sin = tan.times(cos);
  const inPlane = (i: number): boolean => i === p || i === q;
  const R = new Tensor((i, j) =>
    !inPlane(i) || !inPlane(j) ? I.at(i, j) : i === j ? cos : i === p ? sin : ZERO.minus(sin),
  );
  const shift = tan.times(coupling);
  const turned = R.pushForward(A);
  const exact = (i: number, j: number): Scalar =>
    i !== j ? ZERO : i === p ? A.at(p, p).plus(shift) : A.at(q, q).minus(shift);
  return [new Tensor((i, j) => (inPlane(i) && inPlane(j) ? exact(i, j) : turned.at(i, j))), R.dot(axes)];
}

/** The eigenvalues of a symmetric tensor, and its eigenvectors as the rows of `axes`. Neither has a derivative. */
export function eigen(tensor: Tensor): { values: Scalar[]; axes: Tensor } {
  const stateOf = (state: Scalar[]): Tensor[] => [Tensor.unpack(state), new Tensor((i, j) => state[6 + 3 * i + j])];
  const sweep = (state: Scalar[]): { next: Scalar[]; done: Scalar } => {
    const [A, axes] = PLANES.reduce(rotate, stateOf(state));
    const [along, across] = [state.slice(0, 3), state.slice(3, 6)].map((part) => sum(part.map(abs)));
    return { next: [...A.packed, ...axes.components], done: across.above(along.times(1e-17)).not() };
  };
  const isPlane = tensor.at(0, 2).is(0) && tensor.at(1, 2).is(0);
  const [A, axes] = isPlane
    ? rotate([tensor, I], PLANES[0])
    : stateOf(iterate([...tensor.packed, ...I.components], sweep));
  return { values: A.diagonal.map(frozen), axes: axes.map(frozen) };
}
