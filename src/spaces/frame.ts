import type { Dimension } from '../geometry/types.ts';
import type { Idealisation, Problem } from '../problem/types.ts';

/** The rows of a shape table: the value, its gradient, and in axisymmetry the value over the radius. */
export const VALUE = 0;
export const GRADIENT = 1;
export const HOOP = 3;

/** What a problem's `model`, `strain` and `thickness` mean for every space. */
export class Frame {
  readonly model: Idealisation;
  readonly dimension: Dimension;
  readonly axisymmetric: boolean;
  readonly finite: boolean;
  readonly slots: number;
  private readonly thickness: number;

  constructor(problem: Pick<Problem, 'model' | 'dimension' | 'strain' | 'thickness'>) {
    this.model = problem.model;
    this.dimension = problem.dimension;
    this.axisymmetric = problem.model === 'axisymmetric';
    this.finite = problem.strain === 'finite';
    this.slots = this.dimension === 3 || this.axisymmetric ? 4 : 3;
    this.thickness = problem.dimension === 3 ? 1 : problem.thickness;
  }

  /** What turns a plane area at this x into a volume. */
  breadth(x: number): number {
    return this.axisymmetric ? 2 * Math.PI * Math.max(x, 0) : this.thickness;
  }
}
