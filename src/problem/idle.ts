import { formulasOf } from './conditions.ts';
import { AXES, type Entry } from './entry.ts';
import type { CommonInput, StageInput } from './schema.ts';
import type { ConditionSpec, Problem, StageSpec } from './types.ts';

const placeOf = ({ where, body }: ConditionSpec): string => JSON.stringify([where?.ranges, where?.locus, body]);

function heldAxes({ quantity }: ConditionSpec): string[] {
  if (quantity.kind !== 'displacement' && quantity.kind !== 'acceleration') return [];
  return AXES.filter((_, axis) => quantity.value[axis]);
}

function noteStage(entry: Entry<StageInput>, stage: StageSpec, dynamicsFollow: boolean): void {
  stage.conditions.forEach((condition, index) => {
    const member = entry.get('conditions').get(condition.name);
    if (condition.ramp && !stage.regime.ramps) {
      member
        .get('ramp')
        .warn(`only a static stage ramps, so this acts at once: multiply the value by t / ${stage.duration}`);
    } else if (condition.ramp && formulasOf(condition).every(({ uses }) => uses.has('t'))) {
      member.get('ramp').note('it has no effect, because a value that depends on t is applied as written');
    }
    if (condition.quantity.kind === 'absorbing' && !dynamicsFollow)
      member.note('it has no effect, because dashpots act only in a dynamic stage');
    for (const earlier of stage.conditions.slice(0, index)) {
      const shared = heldAxes(condition).filter((axis) => heldAxes(earlier).includes(axis));
      if (shared.length > 0 && placeOf(earlier) === placeOf(condition))
        member.warn(
          `"${earlier.name}" holds the same place in ${shared.join(' and ')}, and only the later one acts: take one out`,
        );
    }
  });
}

/** Notes keys that are valid but will not do what they seem to. An override may be about to give them a use. */
export function noteIdleKeys(
  root: Entry<CommonInput>,
  { bodies, stages, probes }: Pick<Problem, 'bodies' | 'stages' | 'probes'>,
): void {
  const lastDynamic = stages.findLastIndex(({ regime }) => regime.inertia);
  root
    .get('stages')
    .items()
    .forEach((entry, index) => noteStage(entry, stages[index], index <= lastDynamic));
  for (const { name, initial } of bodies) {
    if (initial.velocity && lastDynamic < 0)
      root.get('bodies').get(name).note('its initial velocity has no effect, because no stage is dynamic');
  }
  for (const { name, body } of probes.filter(({ field }) => field === 'mass')) {
    const light = bodies.find(({ name, material }) => (body ?? name) === name && material && !material.density);
    if (light) root.get('probes').get(name).note(`"${light.name}" adds no mass, because it has no density`);
  }
}
