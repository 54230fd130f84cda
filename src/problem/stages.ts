import * as z from 'zod';
import { InputError } from '../errors.ts';
import { quote } from '../formats/text.ts';
import { formulasOf, readCondition } from './conditions.ts';
import type { Entry } from './entry.ts';
import { LIMITS } from './limits.ts';
import { EQUILIBRIUM, type Regime } from './regime.ts';
import type { CommonInput, StageInput, Vocabulary } from './schema.ts';
import { suggest } from './suggest.ts';
import type { BodySpec, ConditionSpec, MaterialSpec, StageSpec } from './types.ts';

type StageEntry = Entry<StageInput>;

/** What the stages so far have left in force. */
export interface State {
  root: Entry<CommonInput>;
  bodies: BodySpec[];
  active: Set<BodySpec>;
  materials: Map<BodySpec, MaterialSpec | undefined>;
  conditions: Map<string, ConditionSpec>;
}

/** The half of a kind of stage that reads it. */
export interface StageReader<Keys extends z.ZodRawShape = z.ZodRawShape, Options = unknown> {
  /** Beside those that every stage has. Kinds may share one. */
  keys: Keys;
  /** The fields that its driver gives to probes, through `progress.results`. */
  results?: readonly string[];
  /** `state` already has the stage's changes. Returns how its regime differs from `EQUILIBRIUM`. */
  read(entry: Entry<StageInput & z.infer<z.ZodObject<Keys>>>, state: State): Partial<Regime> & { options?: Options };
}

function readTiming(entry: StageEntry): Pick<StageSpec, 'duration' | 'steps' | 'growth'> {
  const steps = entry.get('steps').count(LIMITS.steps, 1);
  const growth = entry.get('growth').positive(1);
  if (Math.abs((steps - 1) * Math.log10(growth)) > (growth > 1 ? 30 : 12)) {
    entry
      .get('growth')
      .fail(`over ${steps} steps it makes the shortest one vanish`, 'Use a growth nearer 1, or fewer steps.');
  }
  return { duration: entry.get('duration').positive(1), steps, growth };
}

function switchBodies(entry: StageEntry, key: 'activate' | 'deactivate', state: State): string[] {
  return entry
    .get(key)
    .items()
    .map((item) => {
      const body = item.pick('body', state.bodies);
      if (key === 'activate') {
        if (state.active.has(body)) item.fail(`"${body.name}" is already active`, 'Give the body "active: false".');
        if (entry.get('deactivate').value?.includes(body.name))
          item.fail(`"${body.name}" is also deactivated`, 'Use two stages.');
        state.active.add(body);
      } else if (!state.active.delete(body)) item.fail(`"${body.name}" is not active`, 'Remove it from the list.');
      return body.name;
    });
}

function changeMaterials(
  entry: StageEntry,
  bodies: BodySpec[],
  materials: MaterialSpec[],
  state: State,
): StageSpec['materials'] {
  const changes = entry
    .get('materials')
    .members()
    .map(([name, member]) => {
      const body =
        bodies.find((body) => body.name === name) ??
        member.fail(
          `there is no body ${quote(name)}`,
          suggest(
            name,
            bodies.map((body) => body.name),
          ),
        );
      if (!body.material) member.fail('a rigid body has no material', 'Remove this line.');
      const material = member.pick('material', materials);
      state.materials.set(body, material);
      return [name, material] as const;
    });
  return new Map(changes);
}

function checkStage(entry: StageEntry, stage: StageSpec, state: State): void {
  const gravities = [...state.conditions.values()].filter(({ quantity }) => quantity.kind === 'gravity');
  for (const body of state.active) {
    const material = state.materials.get(body);
    if (!material || material.density) continue;
    const gravity = gravities.find((condition) => (condition.body ?? body.name) === body.name);
    const lack = `needs a density, and the material "${material.name}" has none`;
    const remedy = `Add "density" to it${material.place.line ? `, at line ${material.place.line}` : ''}.`;
    if (stage.regime.inertia || stage.regime.linearised?.mass)
      entry.get('type').fail(`a ${stage.type} stage ${lack}`, remedy);
    if (gravity) throw new InputError(`gravity ${lack}`, remedy, gravity.place);
  }
  for (const condition of stage.conditions) {
    if (condition.quantity.kind === 'acceleration' && !stage.regime.inertia) {
      throw new InputError('an acceleration needs a dynamic stage', 'Give the stage "type: dynamic".', condition.place);
    }
    for (const formula of formulasOf(condition)) formula.checkRecords(stage.duration);
  }
}

function forbidOthers(entry: Entry<Record<string, unknown>>, type: string, kinds: Vocabulary['stages']): void {
  for (const [key] of entry.members()) {
    const owners = Object.keys(kinds).filter((kind) => key in kinds[kind].keys);
    if (owners.length === 0 || owners.includes(type)) continue;
    const because = `belongs to a ${owners.join(' or ')} stage, but this one is ${type}`;
    entry.forbid([key], because, `Add "type: ${owners[0]}", or remove it.`);
  }
}

export function readStages(
  root: Entry<CommonInput>,
  bodies: BodySpec[],
  materials: MaterialSpec[],
  vocabulary: Vocabulary,
): StageSpec[] {
  const kinds = vocabulary.stages;
  const state: State = {
    root,
    bodies,
    active: new Set(bodies.filter((body) => body.active)),
    materials: new Map(bodies.map((body) => [body, body.material])),
    conditions: new Map(),
  };
  const names = new Set<string>();
  return root
    .get('stages')
    .items()
    .map((entry) => {
      const name = entry.get('name').value;
      if (names.has(name)) entry.get('name').fail(`two stages are named ${quote(name)}`, 'Rename one.');
      names.add(name);
      const type = entry.get('type').value ?? 'static';
      forbidOthers(entry, type, kinds);

      const remove = entry
        .get('remove')
        .items()
        .map((item) => item.pick('condition in force', [...state.conditions.values()]).name);
      for (const name of remove) state.conditions.delete(name);
      const conditions = entry
        .get('conditions')
        .members()
        .map(([name, member]) => readCondition(name, member, bodies, root.get('grid'), vocabulary));
      for (const condition of conditions) state.conditions.set(condition.name, condition);
      const common = {
        ...entry.located(),
        name,
        type,
        ...readTiming(entry),
        conditions,
        remove,
        activate: switchBodies(entry, 'activate', state),
        deactivate: switchBodies(entry, 'deactivate', state),
        materials: changeMaterials(entry, bodies, materials, state),
        resetDisplacement: entry.get('reset-displacement').value ?? false,
      };
      if (![...state.active].some(({ method }) => method === 'mpm' || method === 'fem'))
        entry.fail('no body of points or elements is active in this stage', 'Add or activate one.');
      for (const physics of vocabulary.physics) physics.checkStage?.(entry, state);
      const { options, ...regime } = kinds[type].read(entry, state);
      const stage = { ...common, options, regime: { ...EQUILIBRIUM, ...regime } };
      checkStage(entry, stage, state);
      return stage;
    });
}
