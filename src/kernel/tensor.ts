import { variable } from './derivative.ts';
import { ONE, scalar, sum, ZERO, type Scalar, type Value } from './scalar.ts';

const AXES = [0, 1, 2];
const PLACES = [0, 1, 2, 3, 4, 5, 6, 7, 8];
/** The places of xx, yy, zz, xy, yz and xz: the order in which a symmetric tensor is stored. */
const PACKED = [0, 4, 8, 1, 5, 2];

/** A second-order tensor in three dimensions. In a plane model, the components that it lacks are zeros, and cost nothing. */
export class Tensor {
  /** By rows. */
  readonly components: readonly Scalar[];

  constructor(component: (i: number, j: number) => Value) {
    this.components = PLACES.map((place) => scalar(component((place / 3) | 0, place % 3)));
  }

  static diagonal(values: readonly Value[]): Tensor {
    return new Tensor((i, j) => (i === j ? values[i] : ZERO));
  }

  static unpack(packed: readonly Scalar[]): Tensor {
    return new Tensor((i, j) => packed[PACKED.indexOf(3 * Math.min(i, j) + Math.max(i, j))]);
  }

  at(i: number, j: number): Scalar {
    return this.components[3 * i + j];
  }

  map(change: (component: Scalar) => Value): Tensor {
    return new Tensor((i, j) => change(this.at(i, j)));
  }

  plus(other: Tensor): Tensor {
    return new Tensor((i, j) => this.at(i, j).plus(other.at(i, j)));
  }

  minus(other: Tensor): Tensor {
    return new Tensor((i, j) => this.at(i, j).minus(other.at(i, j)));
  }

  times(factor: Value): Tensor {
    return this.map((component) => component.times(factor));
  }

  dot(other: Tensor): Tensor {
    return new Tensor((i, j) => sum(AXES.map((k) => this.at(i, k).times(other.at(k, j)))));
  }

  /** A : B */
  contract(other: Tensor): Scalar {
    return sum(this.components.map((component, ij) => component.times(other.components[ij])));
  }

  /** A S Aᵀ, for a symmetric S. */
  pushForward(symmetric: Tensor): Tensor {
    return Tensor.unpack(this.dot(symmetric).dot(this.T).packed);
  }

  get T(): Tensor {
    return new Tensor((i, j) => this.at(j, i));
  }

  get symmetricPart(): Tensor {
    return new Tensor((i, j) => (i === j ? this.at(i, i) : this.at(i, j).plus(this.at(j, i)).over(2)));
  }

  get diagonal(): Scalar[] {
    return AXES.map((i) => this.at(i, i));
  }

  get packed(): Scalar[] {
    return PACKED.map((place) => this.components[place]);
  }

  get trace(): Scalar {
    return sum(this.diagonal);
  }

  get deviator(): Tensor {
    return this.minus(I.times(this.trace.over(3)));
  }

  /** det A A⁻ᵀ */
  get cofactor(): Tensor {
    const next = (i: number, j: number): Scalar => this.at(i % 3, j % 3);
    return new Tensor((i, j) =>
      next(i + 1, j + 1)
        .times(next(i + 2, j + 2))
        .minus(next(i + 1, j + 2).times(next(i + 2, j + 1))),
    );
  }

  get determinant(): Scalar {
    const { cofactor } = this;
    return sum(AXES.map((j) => this.at(2, j).times(cofactor.at(2, j))));
  }

  get inverse(): Tensor {
    return this.cofactor.T.times(ONE.over(this.determinant));
  }

  /** The components that are not zero by their nature. */
  get variables(): Scalar[] {
    return this.components.filter((component) => !component.is(0));
  }

  /** The same tensor, whose components can be differentiated by. Zeros stay zeros, and twins stay twins. */
  asVariable(): Tensor {
    const made = new Map(this.components.map((component) => [component, component.is(0) ? ZERO : variable(component)]));
    return this.map((component) => made.get(component) ?? ZERO);
  }
}

export const I = Tensor.diagonal([1, 1, 1]);
