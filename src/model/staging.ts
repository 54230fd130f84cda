import type { StageSpec } from '../problem/types.ts';
import type { Body } from '../spaces/body.ts';
import { materialAfter } from './bodies.ts';
import type { Condition } from './condition.ts';
import type { Model } from './model.ts';
import { renewRegions } from './regions.ts';

/** Sets what follows from the problem alone: the materials and the conditions of a stage. */
export function arrangeStage(model: Model, index: number): void {
  const stages = model.problem.stages.slice(0, index + 1);
  const inForce = new Map<string, Condition>();
  for (const body of [...model.bodies, ...model.trusses])
    body.substance = model.substanceOf(materialAfter(stages, body.spec));
  for (const { timing } of model.conditions) timing.phase = 'waiting';
  for (const stage of stages) {
    for (const { timing } of model.conditionsInForce()) timing.phase = timing.phase === 'fading' ? 'over' : 'held';
    for (const name of stage.remove) {
      const removed = inForce.get(name);
      if (removed) removed.timing.phase = 'over';
      inForce.delete(name);
    }
    for (const condition of model.conditions.filter(({ timing }) => timing.stage === stage)) {
      if (stage.regime.loadsEnd && isLoad(condition)) {
        condition.timing.phase = stage === stages[index] ? 'current' : 'over';
        continue;
      }
      const earlier = (condition.predecessor = inForce.get(condition.spec.name));
      if (earlier) earlier.timing.phase = isLoad(earlier) && isLoad(condition) ? 'fading' : 'over';
      if (earlier) earlier.timing.successor = condition.timing;
      condition.timing.phase = 'current';
      inForce.set(condition.spec.name, condition);
    }
    for (const condition of model.conditions) condition.arrange?.(stage, model);
  }
}

/** Makes a stage's changes. Returns whether they leave forces to be released over its steps. */
export function enterStage(model: Model, index: number): boolean {
  const stage = model.problem.stages[index];
  const before = model.conditionsInForce();
  arrangeStage(model, index);
  for (const condition of model.conditions)
    if (condition.timing.stage === stage) renewRegions(condition, condition.predecessor);
  for (const body of [...model.bodies, ...model.trusses]) body.active = isActiveIn(stage, body);
  return model.components.filter((component) => component.enter?.(stage, before)).length > 0 && stage.regime.deforms;
}

export function isActiveIn(
  { activate, deactivate }: StageSpec,
  { spec, active }: Pick<Body, 'spec' | 'active'>,
): boolean {
  return activate.includes(spec.name) || (active && !deactivate.includes(spec.name));
}

const isLoad = ({ role }: Condition): boolean => role === 'load' || role === 'weight';
