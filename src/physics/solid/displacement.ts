import type { Body } from '../../spaces/body.ts';
import { Integral } from '../../terms/integral.ts';
import type { Field } from '../../terms/unknowns.ts';
import { InternalForces, type WeakForm } from './internal-forces.ts';
import { conjugates, gradientParts } from './kinematics.ts';
import { laterallyFree } from './lateral.ts';

/** Σ V₀ τ ΔF⁻ᵀ : ∇w. The material sees the deformation as it is, and in plane stress finds its own thickness. */
const weakForm: WeakForm = (at, motion, frame) => {
  const { law, point, site, keep } = at;
  const response =
    frame.model === 'plane-stress'
      ? laterallyFree(at, motion, [2])
      : { ...law.update(point, motion.H), dilation: motion.dilation };
  const expansion = motion.compose(site('expansion'), response.dilation);
  return {
    stress: conjugates(frame, motion.pullBack(response.stress.times(site('initialVolume')))),
    kept: keep(response, expansion, expansion),
  };
};

export function displacementFormulation(body: Body, field: Field): InternalForces {
  const integral = new Integral([{ field, patches: body.patches }], gradientParts(body.space.frame));
  return new InternalForces(body, integral, 'displacement', weakForm);
}
