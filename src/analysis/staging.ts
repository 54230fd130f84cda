import type { Condition } from '../model/condition.ts';
import type { Model } from '../model/model.ts';
import { renewRegions } from '../model/regions.ts';
import { Absorbing } from '../physics/conditions/absorbing.ts';
import { Gravity } from '../physics/conditions/gravity.ts';
import type { Opening } from '../physics/conditions/initial-load.ts';
import { Support } from '../physics/conditions/support.ts';
import { SurfaceLoad } from '../physics/conditions/surface-load.ts';
import { setStressAtRest } from '../physics/solid/at-rest.ts';
import { RATES } from '../physics/solid/inertia.ts';
import { changeMass, renewMaterial, startMaterial } from '../physics/solid/initial-state.ts';
import { placeOnGround, restartDisplacement } from '../physics/solid/placement.ts';
import { Drainage } from '../physics/water/drainage.ts';
import { waterNotes } from '../physics/water/notes.ts';
import type { StageSpec } from '../problem/types.ts';
import type { Body } from '../spaces/body.ts';
import { MeshSpace } from '../spaces/fem/mesh-space.ts';
import { resetColumn } from '../spaces/table.ts';
import { pressureName } from '../terms/solid/mixed.ts';
import { initialiseMaterial } from '../terms/solid/site-material.ts';
import { PORE_PRESSURE } from '../terms/unknowns.ts';
import { INCREMENT } from './equations.ts';

/** Sets what follows from the problem alone: the materials and the conditions of a stage. */
export function arrangeStage(model: Model, index: number): void {
  const { stages } = model.problem;
  const inForce = new Map<string, Condition>();
  for (const { timing } of model.conditions) timing.phase = 'waiting';
  for (const body of model.bodies) if (body.spec.material) body.substance = model.substanceOf(body.spec.material);
  for (const stage of stages.slice(0, index + 1)) {
    for (const { timing } of model.conditionsInForce()) timing.phase = timing.phase === 'fading' ? 'over' : 'held';
    for (const name of stage.remove) {
      const removed = inForce.get(name);
      if (removed) removed.timing.phase = 'over';
      inForce.delete(name);
    }
    for (const condition of model.conditions.filter(({ timing }) => timing.stage === stage)) {
      const earlier = inForce.get(condition.spec.name);
      if (earlier) earlier.timing.phase = isLoad(earlier) && isLoad(condition) ? 'fading' : 'over';
      if (earlier) earlier.timing.successor = condition.timing;
      if (condition instanceof Absorbing) condition.relieved = supportBehind(earlier);
      condition.timing.phase = 'current';
      inForce.set(condition.spec.name, condition);
    }
    for (const condition of stage.regime.inertia ? [] : inForce.values())
      if (condition instanceof Absorbing) condition.relieved = undefined;
    for (const body of model.bodies) {
      const material = stage.materials.get(body.spec.name);
      if (material) body.substance = model.substanceOf(material);
    }
  }
  const drains = model
    .conditionsInForce()
    .filter((condition) => condition instanceof Drainage)
    .filter(({ spec }) => spec.quantity.kind === 'pore-pressure');
  drains.forEach((drain, i) => (drain.later = drains.slice(i + 1)));
  const opening = openingOf(model, index);
  for (const condition of model.conditions)
    if (condition instanceof SurfaceLoad || condition instanceof Gravity)
      condition.opening = condition.timing.phase === 'current' ? opening : undefined;
}

/** A geostatic stage balances an initial stress in its own way. */
function openingOf(model: Model, index: number): Opening | undefined {
  const { stages, water } = model.problem;
  if (index < 0 || stages[index].regime.atRest) return undefined;
  const earlier = model.bodies.filter(({ spec }) => index > 0 && !stages[index].activate.includes(spec.name));
  const isStressed = ({ spec: { initial } }: Body): boolean =>
    (initial.stress ?? initial.porePressure ?? water?.table) !== undefined;
  const stressed = model.bodies.filter((body) => !earlier.includes(body) && isStressed(body));
  return { stressed, earlier, conditions: model.conditionsInForce() };
}

/** Makes a stage's changes. Returns whether they leave forces to be released over its steps. */
export function enterStage(model: Model, index: number): boolean {
  const { problem } = model;
  const stage = problem.stages[index];
  const before = model.conditionsInForce();
  const materials = model.bodies.map(({ substance }) => substance.spec);
  arrangeStage(model, index);
  model.bodies.forEach((body, i) => changeMass(body, materials[i], problem));
  for (const condition of model.conditions.filter(({ timing }) => timing.stage === stage)) {
    renewRegions(
      condition,
      before.find(({ timing }) => timing.successor === condition.timing),
    );
  }
  placeOnGround(model, stage);
  restartDisplacement(model, stage);
  changeBodies(model, stage, problem.stages[index - 1]);
  if (stage.resetDisplacement) resetDisplacement(model);
  for (const extension of model.extensions) extension.enter?.(stage);
  model.warnings.push(...waterNotes(model, index));

  const supports = model.supportsInForce();
  supports.forEach((support, i) => support.yieldTo(supports.slice(i + 1)));
  const lapsed = before.filter((condition) => {
    const heir = supports.find(({ timing }) => timing === condition.timing.successor);
    return !condition.timing.inForce && !(condition instanceof Support && heir?.inherit(condition));
  });
  if (!stage.regime.inertia) for (const support of supports) support.halt();
  return stage.regime.atRest || (index > 0 && (changesBodies(stage) || (stage.regime.ramps && lapsed.length > 0)));
}

function changesBodies({ activate, deactivate, materials }: StageSpec): boolean {
  return activate.length + deactivate.length + materials.size > 0;
}

function supportBehind(condition: Condition | undefined): Support | undefined {
  if (condition instanceof Absorbing) return condition.relieved;
  return condition instanceof Support ? condition : undefined;
}

function isLoad({ spec }: Condition): boolean {
  return ['traction', 'pressure', 'force', 'gravity'].includes(spec.quantity.kind);
}

function changeBodies(model: Model, stage: StageSpec, previous: StageSpec | undefined): void {
  for (const body of model.bodies) {
    const { spec, sites, space } = body;
    const wasActive = body.active && previous !== undefined;
    body.active = stage.activate.includes(spec.name) || (body.active && !stage.deactivate.includes(spec.name));
    if (stage.activate.includes(spec.name)) renewMaterial(body, model.problem);
    for (const name of [INCREMENT, PORE_PRESSURE, ...RATES]) space.memory.forget(name);
    if (stage.regime.atRest) space.memory.forget(pressureName(body));
    if (previous?.regime.inertia && !stage.regime.inertia && wasActive) for (const rate of RATES) sites[rate].fill(0);
    resetColumn(sites, 'released', 3);
    if (!body.active || stage.regime.atRest) continue;
    if (!wasActive) startMaterial(body, stage);
    else if (stage.materials.has(spec.name)) initialiseMaterial(body, stage.duration / stage.steps);
  }
  if (stage.regime.atRest) setStressAtRest(model, stage);
}

function resetDisplacement(model: Model): void {
  for (const { sites, space } of model.bodies) {
    sites.datum.set(sites.displacement);
    if (space instanceof MeshSpace) space.datum.set(space.displacement);
  }
  for (const tracer of model.tracers) tracer.resetDisplacement();
}
