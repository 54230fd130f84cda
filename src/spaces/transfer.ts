import type { SparseSystem } from '../linear/types.ts';
import { weighRows } from '../math/arrays.ts';
import type { Body } from './body.ts';
import { massMatrix, solveAtNodes, type NodalMatrix } from './nodal-matrix.ts';
import { distribute } from './patches.ts';
import type { Ghost } from './space.ts';

/**
 * Relative to the diagonal. It gives a value to what the sites cannot see, such as the spin of a lone point.
 * Sums that came from the sites have no such part, and need less of it than any others.
 */
const REGULARISATION = { ofSites: 1e-12, other: 1e-7 };

/**
 * The least-squares fit of nodal values to values at sites. Weighted by mass, it keeps momentum and angular
 * momentum, and it returns a field that came from the nodes unchanged, so it damps nothing.
 */
export class Transfer {
  readonly matrices: NodalMatrix[];

  /** The bodies share a space. `ghost` must be that of these bodies, with `ghostWeights` in the units of `weights`. */
  constructor(
    private readonly bodies: readonly Body[],
    private readonly weights: Float64Array[],
    ghost: Ghost | undefined,
    ghostWeights: (ghost: Ghost) => number[],
  ) {
    this.matrices = bodies.map(({ patches }, i) => massMatrix(patches, weights[i]));
    for (const part of [ghost, ghost?.spray])
      if (part) this.matrices.push(massMatrix(part.patches, ghostWeights(part)));
  }

  /** Each column gives `width` numbers per site of a body, and becomes as many per node. */
  toNodes(system: SparseSystem, width: number, columns: ((body: Body) => Float64Array)[]): Float64Array[] {
    const sums = columns.map((column) => {
      const sum = new Float64Array(width * this.bodies[0].space.ids.length);
      this.bodies.forEach((body, i) =>
        distribute(body.patches, weighRows(column(body), width, this.weights[i]), width, sum),
      );
      return sum;
    });
    return this.divide(system, width, sums, REGULARISATION.ofSites);
  }

  /** The nodal values whose weighted sums these are. */
  divide(
    system: SparseSystem,
    width: number,
    sums: Float64Array[],
    regularisation = REGULARISATION.other,
  ): Float64Array[] {
    const { space } = this.bodies[0];
    const values = solveAtNodes(system, space.initialNodes ?? space.nodes, this.matrices, sums, width, regularisation);
    if (!values) throw new Error('values could not be fitted to the nodes');
    return values;
  }
}
