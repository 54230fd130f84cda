import type { PatchMatrices } from '../spaces/patch-matrices.ts';
import type { Assembly, Operand, Term } from './term.ts';
import type { Field } from './unknowns.ts';

/** A scalar matrix that acts on each component of a field: the residual is M (scale x + offset). */
export class MatrixTerm implements Term {
  readonly couplings: Operand[][];
  /** One for each component. */
  scales: number[];
  /** Per node and component. */
  offset?: Float64Array;
  private readonly field: Field;
  private readonly matrices: readonly PatchMatrices[];

  constructor(field: Field, matrices: readonly PatchMatrices[], scales = new Array<number>(field.size).fill(1)) {
    this.field = field;
    this.matrices = matrices;
    this.scales = scales;
    this.couplings = matrices.map(({ patches }) => [{ field, patches }]);
  }

  assemble({ system, x, forces, withTangent }: Assembly): boolean {
    const { field, scales } = this;
    const { size } = field;
    const values = this.scaled(x);
    const product = new Float64Array(values.length);
    for (const matrix of this.matrices) {
      matrix.multiply(values, size, product);
      if (withTangent) matrix.addTo(system, field.blocks, scales);
    }
    field.add(product, forces);
    return true;
  }

  /** scale x + offset, at the nodes. */
  protected scaled(x: Float64Array): Float64Array {
    const { field, scales, offset } = this;
    const { size } = field;
    const values = field.read(x);
    const width = offset ? offset.length / field.first.length : 0;
    for (let node = 0; node < field.first.length; node++) {
      for (let i = 0; i < size; i++)
        values[size * node + i] = scales[i] * values[size * node + i] + (offset ? offset[width * node + i] : 0);
    }
    return values;
  }

  /** xᵀ M x, or else xᵀ M times other nodal values. */
  protected square(x: Float64Array, other?: Float64Array): number {
    const values = this.field.read(x);
    const product = new Float64Array(values.length);
    for (const matrix of this.matrices) matrix.multiply(other ?? values, this.field.size, product);
    return product.reduce((sum, value, i) => sum + value * values[i], 0);
  }
}
