import { sumOf, weighRows } from '../math/arrays.ts';
import type { NodalMatrix } from '../spaces/nodal-matrix.ts';
import type { Assembly, Operand, Term } from './term.ts';
import type { Field } from './unknowns.ts';

/** A scalar matrix that acts on each component of a field: the residual is M (scale x + offset). */
export class MatrixTerm implements Term {
  readonly couplings: Operand[][];
  /** Per node and component. */
  offset?: Float64Array;
  /** Room for one evaluation. */
  private readonly values: Float64Array;
  private readonly product: Float64Array;

  constructor(
    private readonly field: Field,
    private readonly matrices: readonly NodalMatrix[],
    /** One for each component. */
    public scales: number[] = new Array<number>(field.size).fill(1),
  ) {
    [this.values, this.product] = [0, 1].map(() => new Float64Array(field.size * field.first.length));
    this.couplings = matrices.map(({ patches }) => [{ field, patches }]);
  }

  assemble({ system, x, forces, withTangent }: Assembly): boolean {
    const { field, scales } = this;
    field.add(this.times(this.scaled(x)), forces);
    if (withTangent) for (const matrix of this.matrices) matrix.addTo(system, field.blocks, scales);
    return true;
  }

  /** scale x + offset, at the nodes. */
  protected scaled(x: Float64Array): Float64Array {
    const { scales, offset, values } = this;
    const { size, first } = this.field;
    const width = offset ? offset.length / first.length : 0;
    for (let node = 0; node < first.length; node++) {
      for (let i = 0; i < size && first[node] >= 0; i++)
        values[size * node + i] = scales[i] * x[first[node] + i] + (offset ? offset[width * node + i] : 0);
    }
    return values;
  }

  /** xᵀ M x, or else xᵀ M times other nodal values. */
  protected square(x: Float64Array, other?: Float64Array): number {
    const values = this.field.read(x);
    return sumOf(weighRows(this.times(other ?? values), 1, values));
  }

  private times(values: Float64Array): Float64Array {
    this.product.fill(0);
    for (const matrix of this.matrices) matrix.multiply(values, this.field.size, this.product);
    return this.product;
  }
}
