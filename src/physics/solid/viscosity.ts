import { math } from '../../kernel/formula.ts';
import { traced } from '../../kernel/cache.ts';
import { Kernel } from '../../kernel/kernel.ts';
import type { Scalar } from '../../kernel/scalar.ts';
import { I, type Tensor } from '../../kernel/tensor.ts';
import type { Frame } from '../../spaces/frame.ts';
import { conjugates, gradientOf, gradientParts } from './kinematics.ts';

/**
 * A stress in proportion to the rate of the step's Green strain, which is zero in a body that only turns. It derives
 * from the square of that rate, so its tangent is symmetric. The velocity gradient is `rate` times ∇Δu, plus `known`
 * where the body `moves`, and the moduli `shear` and `lame` hold the volume that they act on.
 * It keeps ∇Δu as `gradient`, and stress times strain of Δu itself as `square`.
 */
export function viscosity(frame: Frame, moves: boolean, turns: boolean): Kernel {
  return traced(frame, `viscosity ${moves} ${turns}`, () => {
    return new Kernel(gradientParts(frame).length, ({ strain, site, uniform }) => {
      const hooke = (E: Tensor): Tensor => E.times(site('shear').times(2)).plus(I.times(site('lame').times(E.trace)));
      const [H, rate] = [gradientOf(frame, strain), uniform('rate')];
      const L = gradientOf(
        frame,
        strain.map((h, i): Scalar => h.times(rate).plus(moves ? site('known', i) : 0)),
      );
      const F = turns ? I.plus(H) : I;
      const lever = turns ? F.plus(L.times(math`1 / ${rate}`)) : I;
      const E = (frame.finite ? I.plus(H.times(1 / 2)) : I).T.dot(H).symmetricPart;
      return {
        stress: conjugates(frame, lever.dot(hooke(F.T.dot(L).symmetricPart))),
        kept: { gradient: strain, square: hooke(E).contract(E) },
      };
    });
  });
}
