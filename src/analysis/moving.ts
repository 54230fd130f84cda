import type { Model } from '../model/model.ts';
import { holdsWater, stillPressure } from '../physics/water/porosity.ts';
import type { Body } from '../spaces/body.ts';
import { moveBody } from '../spaces/motion.ts';
import { splitStretchedPoints } from '../spaces/mpm/splitting.ts';
import type { Solution } from '../terms/term.ts';
import { INCREMENT, type Equations } from './equations.ts';

/** Moves everything by a step's displacement. Returns whether the equations must be made anew. */
export function moveModel(
  model: Model,
  { spaces, unknowns, terms }: Equations,
  solution: Solution,
  creeps: boolean,
): boolean {
  const followers = model.followers();
  for (const [space, bodies] of spaces) {
    const field = unknowns.displacement(space);
    const increment = field.read(solution.x, 3);
    for (const surface of followers) if (bodies.includes(surface.body)) surface.move(increment);
    for (const body of bodies) {
      moveBody(body, increment);
      splitStretchedPoints(body);
      followWaterTable(model, body);
    }
    space.move(increment);
    if (!creeps) space.memory.store(INCREMENT, space, field.read(solution.x, 3, NaN));
  }
  const changes = model.extensions.map((extension) => extension.afterStep?.(solution) || extension.restless);
  return model.frame.finite || changes.some(Boolean) || terms.some((term) => term.outdated?.());
}

function followWaterTable({ problem: { water, dimension }, frame }: Model, body: Body): void {
  if (!frame.finite || water?.table === undefined || holdsWater(body)) return;
  const { porePressure } = body.sites;
  for (let site = 0; site < porePressure.length; site++)
    porePressure[site] = stillPressure(body, water, body.position(site)[dimension - 1]);
}
