import { add, unit } from '../../geometry/vector.ts';
import type { Model } from '../../model/model.ts';
import type { Body } from '../../spaces/body.ts';
import { bodyBeyond } from '../../spaces/region.ts';
import { INITIAL, NORMAL, type Surface } from '../../spaces/surface.ts';
import type { Term } from '../../terms/term.ts';
import { Unknowns } from '../../terms/unknowns.ts';
import { NORMAL_DIRECTION } from '../conditions/prescribed-motion.ts';
import { supportsInForce, type Support } from '../conditions/support.ts';
import { PressureLevel } from './pressure-level.ts';

/** Sets the mean of the pressure that `fieldOf` names, wherever supports leave it open. */
export function pressureLevels(
  model: Model,
  unknowns: Unknowns,
  keepsVolume: (body: Body) => boolean,
  fieldOf: (body: Body) => string,
): Term[] {
  return enclosedGroups(model, keepsVolume).flatMap((group) => {
    const members = group.flatMap((body) => {
      const pressure = unknowns.find(body.space, fieldOf(body));
      return pressure ? [{ body, pressure }] : [];
    });
    return members.length > 0 ? new PressureLevel(unknowns, members) : [];
  });
}

/** The groups of touching incompressible bodies whose supports leave no surface free to change their volume. */
function enclosedGroups(model: Model, keepsVolume: (body: Body) => boolean): Body[][] {
  const incompressible = model.frame.model === 'plane-stress' ? [] : model.activeBodies().filter(keepsVolume);
  const supports = supportsInForce(model);
  const groups: Body[][] = [];
  const seen = new Set<Body>();
  for (const first of incompressible) {
    if (seen.has(first)) continue;
    const group = new Set([first]);
    let enclosed = true;
    for (const body of group) {
      const others = incompressible.filter((other) => model.joined(body, other));
      for (let facet = 0; facet < body.surface.count && (enclosed || others.length > 0); facet++) {
        const beyond = bodyBeyond(body.surface, facet, others);
        if (beyond) group.add(beyond);
        else enclosed &&= isHeld(body.surface, facet, supports);
      }
      seen.add(body);
    }
    if (enclosed) groups.push([...group]);
  }
  return groups;
}

/** Whether a facet cannot move along its normal, at its centre and near each corner. */
function isHeld(surface: Surface, facet: number, supports: readonly Support[]): boolean {
  const centre = surface.centre(facet, INITIAL);
  const normal = unit(surface.centre(facet, NORMAL));
  const nearCorners = surface.corners(facet, INITIAL).map((corner) => add(add([0, 0, 0], centre, 0.05), corner, 0.95));
  return [centre, ...nearCorners].every((point) => {
    const held = supports.flatMap((support) => support.holds(surface.body, surface.facets.parent[facet], point));
    return (
      held.includes(NORMAL_DIRECTION) ||
      normal.every((component, axis) => Math.abs(component) < 1e-6 || held.includes(axis))
    );
  });
}
