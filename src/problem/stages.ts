import { InputError } from '../errors.ts';
import { quote } from '../formats/text.ts';
import { formulasOf, readCondition } from './conditions.ts';
import type { Entry } from './entry.ts';
import { LIMITS } from './limits.ts';
import { checkPorous } from './materials.ts';
import type { ProblemInput, StageInput } from './schema.ts';
import { suggest } from './suggest.ts';
import type { BodySpec, ConditionSpec, MaterialSpec, StageSpec } from './types.ts';

type StageEntry = Entry<StageInput>;

/** What the stages so far have left in force. */
interface State {
  active: Set<BodySpec>;
  materials: Map<BodySpec, MaterialSpec | undefined>;
  conditions: Map<string, ConditionSpec>;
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

function readDynamics(entry: StageEntry): Pick<StageSpec, 'newmark' | 'spectralRadius' | 'mass' | 'rayleigh'> {
  const scheme = entry.anyOf(['newmark', 'generalized-alpha']);
  const beta = entry.get('newmark').get('beta').positive(0.25);
  const gamma = entry.get('newmark').get('gamma').positive(0.5);
  if (gamma < 0.5 || 2 * beta < gamma) {
    entry
      .get('newmark')
      .warn(
        `beta ${beta} and gamma ${gamma} are not unconditionally stable: choose them so that 2 beta >= gamma >= 1/2`,
      );
  }
  const [mass, stiffness] = (['mass', 'stiffness'] as const).map((key) =>
    entry.get('rayleigh').get(key).between(0, Infinity, 0),
  );
  return {
    newmark: scheme === 'newmark' ? { beta, gamma } : undefined,
    spectralRadius: scheme === 'generalized-alpha' ? entry.get(scheme).get('spectral-radius').between(0, 1) : undefined,
    mass: entry.get('mass').value ?? 'consistent',
    rayleigh: { mass, stiffness },
  };
}

function switchBodies(entry: StageEntry, key: 'activate' | 'deactivate', bodies: BodySpec[], state: State): string[] {
  return entry
    .get(key)
    .items()
    .map((item) => {
      const body = item.pick('body', bodies);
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
      if (body.method === 'rigid') member.fail('a rigid body has no material', 'Remove this line.');
      const material = member.pick('material', materials);
      if (body.formulation === 'u-pw') checkPorous(material, member);
      state.materials.set(body, material);
      return [name, material] as const;
    });
  return new Map(changes);
}

function checkDensities(entry: StageEntry, stage: StageSpec, state: State): void {
  const gravities = [...state.conditions.values()].filter(({ quantity }) => quantity.kind === 'gravity');
  if (stage.type === 'geostatic' && gravities.length === 0) {
    entry
      .get('type')
      .fail('a geostatic stage needs gravity', 'Add a condition such as "weight: { gravity: { y: -9.81 } }".');
  }
  for (const body of state.active) {
    const material = state.materials.get(body);
    if (!material || material.density) continue;
    const gravity = gravities.find((condition) => (condition.body ?? body.name) === body.name);
    const lack = `needs a density, and the material "${material.name}" has none`;
    const remedy = `Add "density" to it${material.place.line ? `, at line ${material.place.line}` : ''}.`;
    if (stage.type === 'dynamic') entry.get('type').fail(`a dynamic stage ${lack}`, remedy);
    if (gravity) throw new InputError(`gravity ${lack}`, remedy, gravity.place);
  }
}

function checkStage(entry: StageEntry, stage: StageSpec, state: State): void {
  const deformable = [...state.active].filter((body) => body.method === 'mpm' || body.method === 'fem');
  if (deformable.length === 0)
    entry.fail('no body of points or elements is active in this stage', 'Add or activate one.');
  checkDensities(entry, stage, state);
  const wet = deformable.filter((body) => body.formulation === 'u-pw');
  if (stage.type === 'consolidation' && wet.length === 0) {
    entry.get('type').fail('consolidation needs a body with pore water', 'Give an active body "formulation: u-pw".');
  }
  const drained = [...state.conditions.values()].some(({ quantity }) => quantity.kind === 'pore-pressure');
  if (stage.steady && !drained && wet.length === deformable.length) {
    entry.get('steady').fail('a steady state needs a drained surface', 'Add a "pore-pressure" condition.');
  }
  for (const condition of stage.conditions) {
    if (condition.quantity.kind === 'acceleration' && stage.type !== 'dynamic') {
      throw new InputError('an acceleration needs a dynamic stage', 'Give the stage "type: dynamic".', condition.place);
    }
    for (const formula of formulasOf(condition)) formula.checkRecords(stage.duration);
  }
}

export function readStages(root: Entry<ProblemInput>, bodies: BodySpec[], materials: MaterialSpec[]): StageSpec[] {
  const state: State = {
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
      const only = (owner: StageSpec['type'], keys: (keyof StageInput)[]): void => {
        if (type !== owner)
          entry.forbid(
            keys,
            `belongs to a ${owner} stage, but this one is ${type}`,
            `Add "type: ${owner}", or remove it.`,
          );
      };
      only('dynamic', ['newmark', 'generalized-alpha', 'mass', 'rayleigh']);
      only('consolidation', ['steady']);
      only('strength-reduction', ['exclude']);

      const remove = entry
        .get('remove')
        .items()
        .map((item) => item.pick('condition in force', [...state.conditions.values()]).name);
      for (const name of remove) state.conditions.delete(name);
      const conditions = entry
        .get('conditions')
        .members()
        .map(([name, member]) => readCondition(name, member, bodies, root.get('grid')));
      for (const condition of conditions) state.conditions.set(condition.name, condition);
      const stage: StageSpec = {
        ...entry.located(),
        name,
        type,
        ...readTiming(entry),
        ...readDynamics(entry),
        conditions,
        remove,
        activate: switchBodies(entry, 'activate', bodies, state),
        deactivate: switchBodies(entry, 'deactivate', bodies, state),
        materials: changeMaterials(entry, bodies, materials, state),
        resetDisplacement: entry.get('reset-displacement').value ?? false,
        steady: entry.get('steady').value ?? false,
        exclude: entry
          .get('exclude')
          .items()
          .map((item) => item.pick('body', bodies).name),
      };
      checkStage(entry, stage, state);
      return stage;
    });
}
