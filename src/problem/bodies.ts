import type { Shape } from '../geometry/types.ts';
import type { Entry } from './entry.ts';
import { LIMITS } from './limits.ts';
import type { BodyInput, CommonInput, Vocabulary } from './schema.ts';
import { readShape } from './shapes.ts';
import { childOf } from './tree.ts';
import type { BodySpec, InteractionSpec, MaterialSpec } from './types.ts';

const MESHING = ['element', 'divisions', 'grading'] as const;

function checkPoints(entry: Entry<BodyInput>, hasGrid: boolean): void {
  if (!hasGrid)
    entry.fail('material points need a grid', 'Add "grid: { cell: SIZE }", or give the body "method: fem".');
  const unused = MESHING.filter((key) => entry.get(key).given);
  if (unused.length > 0)
    entry.note(`the body is of material points, and ignores ${unused.join(' and ')} without "method: fem"`);
}

function readMeshing(entry: Entry<BodyInput>, shape: Shape): Pick<BodySpec, (typeof MESHING)[number]> {
  if (shape.kind === 'mesh') {
    entry.forbid(MESHING, 'does not apply to a body whose elements come from a mesh file');
    return {};
  }
  const { dimension } = entry.context;
  const choices = dimension === 2 ? 'tri3, tri6, quad4, quad8 or quad9' : 'tet4, tet10, hex8 or hex20';
  const element = entry.get('element').value ?? entry.fail('the "element" is missing', `Add one of ${choices}.`);
  if (!choices.includes(element))
    entry.get('element').fail(`${element} does not fit a ${dimension}D model`, `Use ${choices}.`);
  if (!entry.get('divisions').given)
    entry.fail('the "divisions" are missing', 'Add the number of elements per direction.');
  const divisions = entry
    .get('divisions')
    .perAxis()
    .map((count) => count.count(LIMITS.divisions));
  const grading = entry.get('grading');
  return {
    element,
    divisions,
    grading: grading.given ? grading.perAxis().map((ratio) => ratio.positive()) : undefined,
  };
}

export function readBody(
  name: string,
  entry: Entry<BodyInput>,
  root: Entry<CommonInput>,
  materials: MaterialSpec[],
  { physics }: Vocabulary,
): BodySpec {
  const method = entry.get('method').value ?? 'mpm';
  const own = physics.map(({ methods }) => methods?.[method]).find(Boolean);
  const takes = (key: string): boolean => !own || ['method', 'shape', 'active', ...own.keys].includes(key);
  const material = takes('material') ? entry.get('material').pick('material', materials) : undefined;
  for (const [key, member] of entry.members())
    if (!takes(key)) member.fail(`"${key}" does not apply to ${own?.noun}`, 'Remove it.');
  if (method === 'mpm') checkPoints(entry, root.get('grid').given);
  const spec: BodySpec = {
    ...entry.located(),
    name,
    method,
    material,
    shape: readShape(entry.get('shape'), entry.context.dimension),
    points: entry.get('points').given ? entry.get('points').count(LIMITS.pointsPerAxis) : undefined,
    initial: {},
    active: entry.get('active').value ?? true,
  };
  for (const each of physics) each.readBody?.(entry, spec, (key) => childOf(root.tree, key) !== undefined);
  return method === 'fem' ? { ...spec, ...readMeshing(entry, spec.shape) } : spec;
}

export function readInteractions(
  entry: Entry<Record<string, object> | undefined>,
  bodies: BodySpec[],
  { physics }: Vocabulary,
): InteractionSpec[] {
  const interactions: InteractionSpec[] = [];
  for (const [name, member] of entry.members()) {
    const pairs = member as Entry<Record<string, string[]>>;
    const kind = pairs.oneOf(physics.flatMap(({ interaction }) => interaction ?? []));
    const [a, b] = pairs
      .get(kind)
      .items()
      .map((item) => item.pick('body', bodies));
    const earlier = interactions.find(
      ({ bodies: [c, d] }) => (c === a.name && d === b.name) || (c === b.name && d === a.name),
    );
    if (earlier) member.fail(`"${earlier.name}" already names these two bodies`, 'Keep one interaction for each pair.');
    const spec: InteractionSpec = { ...member.located(), name, kind, bodies: [a.name, b.name], friction: 0 };
    for (const each of physics) each.readInteraction?.(member, spec, [a, b]);
    if (!a.material && !b.material) member.fail('both bodies are rigid', 'Make one of them deformable.');
    interactions.push(spec);
  }
  return interactions;
}
