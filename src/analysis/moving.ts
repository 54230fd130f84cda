import type { Model } from '../model/model.ts';
import { splitStretchedPoints } from '../spaces/grid/splitting.ts';
import { moveBody } from '../spaces/motion.ts';
import type { Solution } from '../terms/term.ts';
import { INCREMENT } from '../terms/unknowns.ts';
import type { Equations } from './equations.ts';

/** Moves everything by a step's displacement. Returns whether the equations must be made anew. */
export function moveModel(
  model: Model,
  { spaces, unknowns, terms }: Equations,
  solution: Solution,
  creeps: boolean,
): boolean {
  const { stage } = solution.step;
  const { regime } = stage;
  const followers = model.followers();
  for (const [space, bodies] of regime.deforms ? spaces : []) {
    const field = unknowns.displacement(space);
    const increment = field.read(solution.x, 3);
    for (const surface of followers) if (bodies.includes(surface.body)) surface.move(increment);
    for (const body of bodies) {
      moveBody(body, increment);
      splitStretchedPoints(body);
    }
    space.move(increment);
    if (!creeps) space.memory.store(INCREMENT, space, field.read(solution.x, 3, NaN));
  }
  const changes = model.componentsIn(stage).map((component) => component.afterStep?.(solution));
  return model.frame.finite || changes.some(Boolean) || terms.some((term) => term.outdated?.());
}
