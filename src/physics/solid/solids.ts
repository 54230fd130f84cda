import type { Setting } from '../../model/condition.ts';
import type { Model } from '../../model/model.ts';
import { flows } from '../../problem/regime.ts';
import type { StageSpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { DisplacementGhost } from '../../terms/ghost-penalty.ts';
import { Release } from '../../terms/release.ts';
import { solidTerms } from '../../terms/solid/formulations.ts';
import { pressureName } from '../../terms/solid/mixed.ts';
import { PressureLevel } from '../../terms/solid/pressure-level.ts';
import type { Term } from '../../terms/term.ts';
import { DISPLACEMENT, PORE_PRESSURE, type Unknowns } from '../../terms/unknowns.ts';
import { strayPointTerms } from '../conditions/stray-points.ts';
import { holdsWater } from '../water/porosity.ts';
import { waterTerms } from '../water/water.ts';
import { ElasticDamping } from './elastic-damping.ts';
import { enclosedGroups } from './enclosure.ts';
import { Inertia } from './inertia.ts';

/** Every term of a step, on spaces that have been laid. They add their fields to `unknowns`. */
export function listTerms(model: Model, stage: StageSpec, unknowns: Unknowns): Term[] {
  const setting: Setting = {
    unknowns,
    stage,
    bodies: model.activeBodies(),
    water: model.problem.water,
    joined: model.joined,
  };
  const terms: Term[] = [];
  for (const [space, bodies] of model.activeSpaces()) {
    const field = unknowns.addField(
      space,
      DISPLACEMENT,
      bodies.map(({ patches }) => patches),
      { size: model.frame.dimension },
    );
    const ghost = space.ghost(bodies);
    if (ghost) terms.push(new DisplacementGhost(bodies, field, ghost));
    if (stage.regime.inertia) terms.push(new Inertia(bodies, field, ghost, stage, model.scalarSystem()));
    for (const body of bodies)
      terms.push(...solidTerms(body, unknowns), new ElasticDamping(body, field), new Release(body, field));
    terms.push(...waterTerms(bodies, setting, model.scalarSystem));
  }
  for (const group of enclosedGroups(model, ({ substance }) => substance.law.incompressible)) {
    const members = group.flatMap((body) => {
      const pressure = unknowns.find(body.space, pressureName(body));
      return pressure ? [{ body, pressure }] : [];
    });
    terms.push(new PressureLevel(unknowns, members));
  }
  const drains = flows(stage) && model.conditionsInForce().some(({ spec }) => spec.quantity.kind === 'pore-pressure');
  const sealed = (body: Body): boolean => !drains && setting.water?.bulk === Infinity && holdsWater(body);
  for (const group of enclosedGroups(model, sealed)) {
    const members = group.flatMap((body) => {
      const pressure = unknowns.find(body.space, PORE_PRESSURE);
      return pressure ? [{ body, pressure }] : [];
    });
    if (members.length > 0) terms.push(new PressureLevel(unknowns, members));
  }
  for (const condition of model.conditionsInForce()) terms.push(...condition.terms(setting));
  for (const support of model.supportsInForce()) terms.push(...strayPointTerms(support, setting));
  for (const extension of model.extensions) terms.push(...extension.terms(setting));
  return terms;
}
