import { changeFromZero } from '../../kernel/derivative.ts';
import { math } from '../../kernel/formula.ts';
import { provided, ZERO, type Scalar } from '../../kernel/scalar.ts';
import { I, Tensor } from '../../kernel/tensor.ts';
import type { StrainPart } from '../../linear/types.ts';
import { GRADIENT, HOOP, type Frame } from '../../spaces/frame.ts';

/** The places in a tensor of the components of ∇Δu that a model has. In axisymmetry the last is the hoop strain. */
function placesIn({ dimension, axisymmetric }: Frame): number[] {
  return dimension === 3 ? [0, 1, 2, 3, 4, 5, 6, 7, 8] : axisymmetric ? [0, 1, 3, 4, 8] : [0, 1, 3, 4];
}

/** Makes those components the first generalised strains. */
export function gradientParts(frame: Frame): StrainPart[] {
  return placesIn(frame).map((place, strain) =>
    place < 3 * frame.dimension
      ? { strain, field: 0, component: Math.floor(place / 3), slot: GRADIENT + (place % 3) }
      : { strain, field: 0, component: 0, slot: HOOP },
  );
}

/** The tensor of such generalised strains. */
export function gradientOf(frame: Frame, strain: readonly Scalar[]): Tensor {
  const places = placesIn(frame);
  return new Tensor((i, j) => (places.includes(3 * i + j) ? strain[places.indexOf(3 * i + j)] : ZERO));
}

/** The generalised stresses of a tensor that does work on ∇Δu. */
export const conjugates = (frame: Frame, P: Tensor): Scalar[] => placesIn(frame).map((place) => P.components[place]);

/** The step's deformation at a site, from the configuration at its start. At small strain, ΔF counts as I. */
export class Kinematics {
  readonly finite: boolean;
  /** ΔF − I */
  readonly H: Tensor;
  /** ΔJ − 1, or the volumetric strain. It is NaN where the material would turn inside out. */
  readonly dilation: Scalar;
  /** Its derivative, ΔJ ΔF⁻ᵀ. */
  readonly cofactor: Tensor;
  private readonly inverseTranspose: Tensor;

  constructor(finite: boolean, gradient: Tensor) {
    const H = (this.H = gradient.asVariable());
    const F = finite ? I.plus(H) : I;
    // In a plane, two axes that both turn over leave the determinant positive.
    const isSound = F.determinant.above(0).and(H.at(0, 2).is(0) ? F.at(2, 2).above(0) : 1);
    this.finite = finite;
    this.dilation = finite ? provided(isSound, changeFromZero(H.variables)(F.determinant)) : H.trace;
    this.cofactor = F.cofactor;
    this.inverseTranspose = F.cofactor.times(provided(isSound, math`1 / ${F.determinant}`));
  }

  /** τ ΔF⁻ᵀ */
  pullBack(kirchhoff: Tensor): Tensor {
    return kirchhoff.dot(this.inverseTranspose);
  }

  /** F̄ − I, where F̄ = (θ / ΔJ)^⅓ ΔF changes the volume by `dilation`, which is θ − 1. */
  withDilation(dilation: Scalar): Tensor {
    const excess = dilation.minus(this.dilation);
    if (!this.finite) return this.H.plus(I.times(excess.over(3)));
    const stretch = math`expm1(log1p(${excess} / (1 + ${this.dilation})) / 3)`;
    return this.H.times(stretch.plus(1)).plus(I.times(stretch));
  }

  /** J − 1 after two changes of volume, each given as J − 1. */
  compose(before: Scalar, change: Scalar): Scalar {
    return before.plus(change).plus(this.finite ? before.times(change) : 0);
  }

  /** J, from J − 1. At small strain no volume changes. */
  ratio(expansion: Scalar): Scalar {
    return expansion.times(Number(this.finite)).plus(1);
  }
}
