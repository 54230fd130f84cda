import * as z from 'zod';
import { REACTION_FIELDS, RUN_FIELDS, TOTAL_FIELDS } from './fields.ts';
import type { Keys, PhysicsReader, Section } from './physics.ts';
import { pointSchema as point, shapeSchema, valueSchema as value, whereSchema as where } from './schema-geometry.ts';
import type { StageReader } from './stages.ts';
import type { MaterialKey } from './types.ts';

/** What the reader needs to know of the material models. */
export type MaterialKeys = Record<string, { keys: Record<string, MaterialKey> }>;

export const may = <T extends z.ZodType>(schema: T, description: string): z.ZodOptional<T> =>
  schema.optional().describe(description);
const named = <T extends z.ZodType>(schema: T) => z.record(z.string(), schema);
export const names = z.array(z.string());
export const pair = names.length(2);
export const oneOrEach = z.union([value, z.array(value)]);
export const vector = z.strictObject({ x: value, y: value, z: value }).partial();

const grid = z.strictObject({
  cell: may(oneOrEach, 'Cell size: one number, or one per axis.'),
  min: may(point, 'Lower corner of a box whose faces can be walls.'),
  max: may(point, 'Upper corner of that box.'),
  origin: may(point, 'A point that grid lines pass through. Default: min, else zero.'),
  basis: may(z.enum(['bspline2', 'bspline3', 'bspline4', 'linear', 'gimp', 'cpdi2']), 'Default: bspline2.'),
  refine: may(
    z.strictObject({ where: where.pick({ x: true, y: true, z: true }), cell: oneOrEach }),
    'Finer lines over ranges.',
  ),
  mesh: may(z.string(), 'A triangle or tetrahedron mesh file, in place of cell.'),
  reset: may(z.boolean(), 'false keeps the reference grid: total Lagrangian.'),
  correction: may(z.boolean(), 'Correct gradients so that uniform stress is in exact balance. Default: true.'),
  split: may(z.boolean(), 'Split points that stretch too far. Default: true.'),
});

const commonMaterial = z.strictObject({
  model: z.string(),
  density: may(value, "Mass per volume; with pore water, the mixture's."),
});

function materialSchema(model: string, keys: Record<string, MaterialKey>, more: z.ZodRawShape): z.ZodObject {
  const own = Object.entries(keys).map(([name, key]) => {
    const kinds = { number: value, list: z.array(value).min(1), directions: z.array(z.array(value).length(3)).min(1) };
    const schema = key.kind === 'choice' ? z.enum(key.choices) : kinds[key.kind];
    return [name, (key.required ? schema : schema.optional()).describe(key.description)];
  });
  return z.strictObject({ ...commonMaterial.shape, model: z.literal(model), ...more, ...Object.fromEntries(own) });
}

const body = z.strictObject({
  method: z.string().optional(),
  material: may(z.string(), 'A name under materials.'),
  shape: shapeSchema,
  points: may(value, 'Material points per cell and axis. Default: 3.'),
  element: z.enum(['tri3', 'tri6', 'quad4', 'quad8', 'quad9', 'tet4', 'tet10', 'hex8', 'hex20']).optional(),
  divisions: may(z.array(value), 'Elements per direction.'),
  grading: may(z.array(value), 'Last element size over first, per direction.'),
  formulation: may(z.enum(['displacement', 'f-bar', 'u-p', 'u-pw']), 'Default: one that does not lock.'),
  active: may(z.boolean(), 'false until a stage activates it.'),
});

const condition = z.strictObject({
  where: may(where, 'Part of the initial surface.'),
  body: may(z.string(), 'Narrows it to one body.'),
  ramp: may(z.boolean(), 'false applies it at once in a static stage.'),
});

const stage = z.strictObject({
  name: z.string(),
  type: z.string().optional(),
  duration: may(value, 'Default: 1.'),
  steps: may(value, 'Default: 1.'),
  growth: may(value, 'Each step is this many times the last.'),
  conditions: named(condition).optional(),
  activate: may(names, 'Bodies to add.'),
  deactivate: may(names, 'Bodies to take away.'),
  remove: may(names, 'Conditions to end.'),
  materials: may(named(z.string()), 'Body to new material.'),
  'reset-displacement': may(z.boolean(), 'Count displacements from here.'),
});

const probe = z.strictObject({
  field: z.string(),
  at: may(point, 'The material location that started there.'),
  reduce: z.enum(['min', 'max', 'mean']).optional(),
  error: may(value, 'An exact field, to measure the relative L2 distance from.'),
  where: may(where.pick({ x: true, y: true, z: true }), 'Ranges of initial coordinates.'),
  body: z.string().optional(),
  condition: may(z.string(), 'The condition whose force, moment or discharge is read.'),
  interaction: may(z.string(), 'The interaction whose force on its first body is read.'),
  about: may(point, 'The point that a moment is taken about. Default: the origin.'),
  mode: may(value, 'Which frequency or buckling factor, from the lowest up. Default: 1.'),
  scale: may(value, 'Multiplies the value.'),
});

const expectation = z.strictObject({
  probe: z.string(),
  value: value.optional(),
  within: may(value, 'Relative with %, else absolute.'),
  below: value.optional(),
  above: value.optional(),
  stage: may(z.string(), 'Default: the last.'),
  time: may(oneOrEach, 'A time in the stage, or [from, to] with take.'),
  take: z.enum(['min', 'max']).optional(),
});

const record = z.strictObject({
  file: z.string().describe('A CSV file of times and values, or a PEER .AT2 record.'),
  column: may(z.union([z.number(), z.string()]), 'The heading or number of the column of values.'),
  scale: may(value, 'Multiplies the values.'),
});

const problem = z.strictObject({
  $schema: may(z.string(), 'For editors of JSON.'),
  format: z.literal(1),
  title: z.string().optional(),
  reference: may(z.string(), 'Where the expected values come from.'),
  model: z.enum(['plane-strain', 'plane-stress', 'axisymmetric', '3d']),
  thickness: may(value, 'Of a plane model. Default: 1.'),
  strain: may(z.enum(['finite', 'small']), 'Default: finite.'),
  parameters: may(named(value), 'Named expressions. Each may use those above it.'),
  records: may(named(record), 'Recorded histories, each usable as a function of t.'),
  grid: may(grid, 'The background grid of material points.'),
  materials: named(commonMaterial.catchall(z.union([oneOrEach, z.boolean()]).optional())),
  bodies: named(body),
  interactions: named(z.strictObject({})).optional(),
  stages: z.array(stage).min(1),
  probes: named(probe).optional(),
  expect: may(z.array(expectation), 'What verify holds the probes to.'),
  variants: may(named(named(z.unknown())), 'Named sets of overrides, which verify runs too.'),
  solver: z
    .strictObject({
      linear: may(z.enum(['auto', 'direct', 'cg', 'gmres', 'bicgstab', 'petsc']), 'Default: auto.'),
      tolerance: may(value, 'Relative residual. Default: 1e-8.'),
    })
    .optional(),
  output: z
    .strictObject({ every: may(value, 'Steps between field files.'), fields: may(z.boolean(), 'false writes none.') })
    .optional(),
});

/** The keys of a problem that no physics and no kind of stage adds. */
export type CommonInput = z.infer<typeof problem>;
export type GridInput = z.infer<typeof grid>;
export type MaterialInput = CommonInput['materials'][string];
export type BodyInput = z.infer<typeof body>;
export type ConditionInput = z.infer<typeof condition>;
export type StageInput = z.infer<typeof stage>;
export type ProbeInput = z.infer<typeof probe>;
export type ExpectationInput = z.infer<typeof expectation>;
export type RecordInput = z.infer<typeof record>;

/** What the reader needs to know of the parts that a problem may use. */
export interface Vocabulary {
  materials: MaterialKeys;
  physics: readonly (PhysicsReader & { keys: Keys })[];
  stages: Record<string, StageReader>;
}

export function localFields({ physics }: Vocabulary): string[] {
  return physics.flatMap(({ fields = {} }) => Object.keys(fields));
}

export function problemSchema(vocabulary: Vocabulary): z.ZodObject {
  const { materials, physics, stages } = vocabulary;
  const added = (section: Section): z.ZodRawShape => Object.assign({}, ...physics.map(({ keys }) => keys[section]));
  const [first, ...rest] = Object.entries(materials).map(([name, { keys }]) =>
    materialSchema(name, keys, added('material')),
  );
  const method = may(
    z.enum(['mpm', 'fem', ...physics.flatMap(({ methods = {} }) => Object.keys(methods))]),
    'Default: mpm.',
  );
  const kinds = Object.values(stages);
  const type = may(z.enum(Object.keys(stages)), 'Default: static.');
  const conditions = may(named(condition.extend(added('condition'))), 'Each lasts until it is redefined or removed.');
  const results = new Set(kinds.flatMap(({ results = [] }) => results));
  const field = z.enum([...localFields(vocabulary), ...REACTION_FIELDS, ...TOTAL_FIELDS, ...RUN_FIELDS, ...results]);
  return problem.extend({
    ...added('problem'),
    materials: named(z.discriminatedUnion('model', [first, ...rest])),
    bodies: named(body.extend({ method, ...added('body'), initial: z.strictObject(added('initial')).optional() })),
    interactions: named(z.strictObject(added('interaction'))).optional(),
    stages: z.array(stage.extend(Object.assign({ type, conditions }, ...kinds.map(({ keys }) => keys)))).min(1),
    probes: may(named(probe.extend({ field })), 'Named scalars, recorded at every step.'),
  });
}

/** For editors, which complete and check problem files with it. */
export function jsonSchema(vocabulary: Vocabulary): object {
  return { title: 'Stillpoint problem', ...z.toJSONSchema(problemSchema(vocabulary), { target: 'draft-7' }) };
}
