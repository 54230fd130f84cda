import { math } from '../../kernel/formula.ts';
import { root } from '../../kernel/loops.ts';
import { abs, sum, type Scalar } from '../../kernel/scalar.ts';
import { I, Tensor } from '../../kernel/tensor.ts';
import type { Response } from '../../materials/material.ts';
import { Kinematics } from './kinematics.ts';
import type { MaterialSite } from './site-material.ts';

/**
 * The response of a sheet or a bar: to the motion H, and to the stretch along the `free` axes that leaves them without
 * stress. If the material is incompressible, that stretch keeps the volume, and the pressure cancels the stress.
 */
export function laterallyFree(
  { law, point }: MaterialSite,
  { H, finite, dilation }: Kinematics,
  free: number[],
): Response & { dilation: Scalar } {
  const [axis] = free;
  const stretched = (strain: Scalar): Tensor =>
    H.plus(Tensor.diagonal([0, 1, 2].map((i) => (!free.includes(i) ? 0 : finite ? math`expm1(${strain})` : strain))));
  const size = sum(H.components.map(abs));
  const equation = (strain: Scalar): { residual: Scalar; tolerance: Scalar } => {
    const { stress, shear, bulk } = law.update(point, stretched(strain));
    const scale = math`${sum(stress.packed.map(abs))} + ${shear} * (${size} + abs(${strain}))`;
    return { residual: stress.at(axis, axis).times(-1), tolerance: math`1e-13 * ${scale} + 1e-14 * ${bulk} * ${size}` };
  };
  const { stress: first, shear } = law.update(point, H);
  const strain = law.incompressible
    ? (finite ? math`log1p(${dilation})` : dilation).over(-free.length)
    : root(equation, { size: math`${size} + abs(${first.at(axis, axis)}) / ${shear}` });
  const response = law.update(point, stretched(strain));
  const stress = law.incompressible ? response.stress.minus(I.times(response.stress.at(axis, axis))) : response.stress;
  return { ...response, stress, dilation: new Kinematics(finite, stretched(strain)).dilation };
}
