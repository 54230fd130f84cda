import * as z from 'zod';
import { LOCAL_FIELDS, REACTION_FIELDS, RUN_FIELDS, TOTAL_FIELDS } from './fields.ts';
import { pointSchema as point, shapeSchema, valueSchema as value, whereSchema as where } from './schema-geometry.ts';
import type { StageReader } from './stages.ts';
import type { MaterialKey } from './types.ts';

/** What the reader needs to know of the material models. */
export type MaterialKeys = Record<string, { keys: Record<string, MaterialKey> }>;

export const may = <T extends z.ZodType>(schema: T, description: string) => schema.optional().describe(description);
const named = <T extends z.ZodType>(schema: T) => z.record(z.string(), schema);
export const names = z.array(z.string());
const pair = names.length(2);
const oneOrEach = z.union([value, z.array(value)]);
const vector = z.strictObject({ x: value, y: value, z: value }).partial();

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
  'dry-density': may(value, 'Density above the water table.'),
  K0: may(value, 'Horizontal over vertical effective stress at rest.'),
  porosity: may(value, 'Volume of pores over total volume.'),
  conductivity: may(oneOrEach, 'Hydraulic conductivity, length over time: one number, or one per axis.'),
  'kozeny-carman': may(z.boolean(), 'Let conductivity follow porosity.'),
});

function materialSchema(model: string, keys: Record<string, MaterialKey>): z.ZodObject {
  const own = Object.entries(keys).map(([name, key]) => {
    const kinds = { number: value, list: z.array(value).min(1), directions: z.array(z.array(value).length(3)).min(1) };
    const schema = key.kind === 'choice' ? z.enum(key.choices) : kinds[key.kind];
    return [name, (key.required ? schema : schema.optional()).describe(key.description)];
  });
  return z.strictObject({ ...commonMaterial.shape, model: z.literal(model), ...Object.fromEntries(own) });
}

const body = z.strictObject({
  method: may(z.enum(['mpm', 'fem', 'rigid', 'truss']), 'Default: mpm.'),
  material: may(z.string(), 'A name under materials.'),
  shape: shapeSchema,
  points: may(value, 'Material points per cell and axis. Default: 3.'),
  element: z.enum(['tri3', 'tri6', 'quad4', 'quad8', 'quad9', 'tet4', 'tet10', 'hex8', 'hex20']).optional(),
  divisions: may(z.array(value), 'Elements per direction.'),
  grading: may(z.array(value), 'Last element size over first, per direction.'),
  formulation: may(z.enum(['displacement', 'f-bar', 'u-p', 'u-pw']), 'Default: one that does not lock.'),
  stabilization: may(z.enum(['asgs', 'osgs', 'ppp']), 'For u-p. Default: asgs.'),
  projection: may(z.enum(['cell', 'spline']), 'For f-bar: what the change of volume is projected on.'),
  impermeable: may(
    z.boolean(),
    'true: it seals the ground that it touches, and holds no pore pressure. false: it drains it.',
  ),
  area: may(value, 'Cross-section of a truss.'),
  initial: z
    .strictObject({
      velocity: vector,
      stress: z.strictObject({ xx: value, yy: value, zz: value, xy: value, yz: value, xz: value }).partial(),
      'pore-pressure': value,
    })
    .partial()
    .optional(),
  convert: may(
    z.strictObject({ 'plastic-strain': value, distortion: value, 'fracture-energy': value }).partial(),
    'The limit at which elements become material points.',
  ),
  active: may(z.boolean(), 'false until a stage activates it.'),
});

const interaction = z.strictObject({
  bond: may(pair, 'Two bodies that are joined.'),
  contact: may(pair, 'Two bodies that may touch, slide and part, or one body twice.'),
  friction: may(value, 'Coulomb coefficient, not an angle. Default: 0.'),
  'press-fit': may(z.boolean(), 'true presses an initial overlap out over the first stage that has both bodies.'),
});

const condition = z.strictObject({
  where: may(where, 'Part of the initial surface.'),
  body: may(z.string(), 'Narrows it to one body.'),
  ramp: may(z.boolean(), 'false applies it at once in a static stage.'),
  displacement: may(vector.extend({ normal: value.optional() }), 'A missing component is free.'),
  acceleration: may(vector, 'A support driven by its acceleration. A missing component is free.'),
  rotation: may(z.strictObject({ angle: value, center: point, axis: point.optional() }), 'In degrees.'),
  traction: may(vector, 'Dead load per initial area.'),
  pressure: may(value, 'Follows the surface. Positive in compression.'),
  force: may(vector, 'A total, on a point or a rigid body.'),
  gravity: may(vector, 'Body force per mass.'),
  'pore-pressure': may(value, 'Drains the surface at this pressure.'),
  flux: may(value, 'Outward flow per area.'),
  tie: may(z.enum(['x', 'y', 'z']), 'That displacement takes one value over the surface.'),
  absorbing: may(z.literal(true), 'Lysmer dashpots.'),
});

const stage = z.strictObject({
  name: z.string(),
  type: z.string().optional(),
  duration: may(value, 'Default: 1.'),
  steps: may(value, 'Default: 1.'),
  growth: may(value, 'Each step is this many times the last.'),
  conditions: may(named(condition), 'Each lasts until it is redefined or removed.'),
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

const water = z.strictObject({
  density: value.optional(),
  'unit-weight': value,
  K: may(value, 'Bulk modulus. Default: incompressible.'),
  table: may(value, 'Elevation of the water table.'),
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
  water: water.optional(),
  grid: may(grid, 'The background grid of material points.'),
  materials: named(commonMaterial.catchall(z.union([oneOrEach, z.boolean()]).optional())),
  bodies: named(body),
  interactions: named(interaction).optional(),
  stages: z.array(stage).min(1),
  probes: may(named(probe), 'Named scalars, recorded at every step.'),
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

/** The keys of a problem that no kind of stage adds. */
export type CommonInput = z.infer<typeof problem>;
export type GridInput = z.infer<typeof grid>;
export type MaterialInput = CommonInput['materials'][string];
export type BodyInput = z.infer<typeof body>;
export type InteractionInput = z.infer<typeof interaction>;
export type ConditionInput = z.infer<typeof condition>;
export type StageInput = z.infer<typeof stage>;
export type ProbeInput = z.infer<typeof probe>;
export type ExpectationInput = z.infer<typeof expectation>;
export type RecordInput = z.infer<typeof record>;
export type WaterInput = z.infer<typeof water>;

/** What the reader needs to know of the parts that a problem may use. */
export interface Vocabulary {
  materials: MaterialKeys;
  stages: Record<string, StageReader>;
}

export function problemSchema({ materials, stages }: Vocabulary): z.ZodObject {
  const [first, ...rest] = Object.entries(materials).map(([model, { keys }]) => materialSchema(model, keys));
  const kinds = Object.values(stages);
  const type = may(z.enum(Object.keys(stages)), 'Default: static.');
  const results = new Set(kinds.flatMap(({ results = [] }) => results));
  const field = z.enum([...LOCAL_FIELDS, ...REACTION_FIELDS, ...TOTAL_FIELDS, ...RUN_FIELDS, ...results]);
  return problem.extend({
    materials: named(z.discriminatedUnion('model', [first, ...rest])),
    stages: z.array(stage.extend(Object.assign({ type }, ...kinds.map(({ keys }) => keys)))).min(1),
    probes: may(named(probe.extend({ field })), problem.shape.probes.description!),
  });
}

/** For editors, which complete and check problem files with it. */
export function jsonSchema(vocabulary: Vocabulary): object {
  return { title: 'Stillpoint problem', ...z.toJSONSchema(problemSchema(vocabulary), { target: 'draft-7' }) };
}
