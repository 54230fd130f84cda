import type { Shape } from '../geometry/types.ts';
import type { Entry } from './entry.ts';
import { LIMITS } from './limits.ts';
import { checkPorous } from './materials.ts';
import type { BodyInput, InteractionInput } from './schema.ts';
import { readShape } from './shapes.ts';
import type { BodySpec, InteractionSpec, MaterialSpec } from './types.ts';

const MESHING = ['element', 'divisions', 'grading'] as const;
const CONTINUUM = [
  'points',
  ...MESHING,
  'formulation',
  'stabilization',
  'projection',
  'convert',
  'impermeable',
] as const;
const STRESSES = ['xx', 'yy', 'zz', 'xy', 'yz', 'xz'] as const;

/** What a body needs from the rest of the problem. */
export interface BodySetting {
  materials: MaterialSpec[];
  hasGrid: boolean;
  hasWater: boolean;
}

function checkKeys(entry: Entry<BodyInput>, method: BodySpec['method'], { hasGrid, hasWater }: BodySetting): void {
  if (method !== 'truss') entry.forbid(['area'], 'belongs to a truss');
  if (method === 'rigid') entry.forbid(['material', 'initial', ...CONTINUUM], 'does not apply to a rigid body');
  if (method === 'truss') entry.forbid(CONTINUUM, 'does not apply to a truss');
  if (method === 'mpm') {
    entry.forbid(
      ['convert'],
      'turns elements into points, but this body is of points',
      'Add "method: fem", or remove it.',
    );
    if (!hasGrid)
      entry.fail('material points need a grid', 'Add "grid: { cell: SIZE }", or give the body "method: fem".');
    const unused = MESHING.filter((key) => entry.get(key).given);
    if (unused.length > 0)
      entry.note(`the body is of material points, and ignores ${unused.join(' and ')} without "method: fem"`);
  }
  if (!hasGrid) entry.forbid(['convert'], 'needs a grid for the new points', 'Add "grid: { cell: SIZE }".');
  const formulation = entry.get('formulation').value;
  if (formulation && formulation !== 'u-p') entry.forbid(['stabilization'], `belongs to u-p, not to ${formulation}`);
  if (formulation === 'displacement' || formulation === 'u-p')
    entry.forbid(['projection'], `belongs to f-bar, not to ${formulation}`);
  if (formulation === 'u-pw' && !hasWater) {
    entry.get('formulation').fail('u-pw needs water', 'Add "water: { density: …, unit-weight: … }" at the top level.');
  }
  if (formulation === 'u-pw')
    entry.forbid(['impermeable'], 'belongs to a body without pore water', 'Remove it, or "formulation: u-pw".');
  if (!hasWater && entry.get('impermeable').given) entry.get('impermeable').note('it has no effect without `water`');
  if (formulation !== 'u-pw') {
    entry
      .get('initial')
      .forbid(['pore-pressure'], 'needs a body with pore water', 'Give the body "formulation: u-pw".');
  }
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

function readInitial(entry: Entry<BodyInput['initial']>): BodySpec['initial'] {
  const position = entry.coordinates();
  const stress = entry.get('stress');
  if (entry.context.dimension === 2) stress.forbid(['yz', 'xz'], 'is zero in a plane model');
  return {
    velocity: entry.get('velocity').given ? entry.get('velocity').components(position) : undefined,
    stress: stress.given ? STRESSES.map((key) => stress.get(key).optionalExpression(position)) : undefined,
    porePressure: entry.get('pore-pressure').optionalExpression(position),
  };
}

function readConversion(entry: Entry<BodyInput['convert']>): BodySpec['convert'] {
  const criterion = entry.oneOf(['plastic-strain', 'distortion', 'fracture-energy']);
  return { criterion, limit: entry.get(criterion).positive() };
}

export function readBody(name: string, entry: Entry<BodyInput>, setting: BodySetting): BodySpec {
  const method = entry.get('method').value ?? 'mpm';
  const material = method === 'rigid' ? undefined : entry.get('material').pick('material', setting.materials);
  checkKeys(entry, method, setting);
  const shape = readShape(entry.get('shape'), entry.context.dimension);
  if (method === 'truss' && shape.kind !== 'line')
    entry.get('shape').fail('a truss is a line', 'Give "line: [from, to]".');
  if (method !== 'truss' && shape.kind === 'line')
    entry.get('shape').fail('a line has no volume', 'Add "method: truss".');
  const formulation = entry.get('formulation').value;
  if (material && formulation === 'u-pw') checkPorous(material, entry.get('formulation'));
  return {
    ...entry.located(),
    name,
    method,
    material,
    shape,
    points: entry.get('points').given ? entry.get('points').count(LIMITS.pointsPerAxis) : undefined,
    ...(method === 'fem' ? readMeshing(entry, shape) : {}),
    formulation,
    stabilization: entry.get('stabilization').value,
    projection: entry.get('projection').value,
    area: method === 'truss' ? entry.get('area').positive() : undefined,
    impermeable: entry.get('impermeable').value,
    initial: readInitial(entry.get('initial')),
    convert: entry.get('convert').given ? readConversion(entry.get('convert')) : undefined,
    active: entry.get('active').value ?? true,
  };
}

export function readInteractions(
  entry: Entry<Record<string, InteractionInput> | undefined>,
  bodies: BodySpec[],
): InteractionSpec[] {
  const interactions: InteractionSpec[] = [];
  for (const [name, member] of entry.members()) {
    const kind = member.oneOf(['bond', 'contact']);
    if (kind === 'bond') member.forbid(['friction', 'press-fit'], 'belongs to a contact');
    const [a, b] = member
      .get(kind)
      .items()
      .map((item) => item.pick('body', bodies));
    if (a === b && kind === 'bond') member.fail(`it names "${a.name}" twice`, 'Name two different bodies.');
    if (a === b) member.forbid(['press-fit'], 'needs two different bodies');
    if (a === b && (a.method !== 'fem' || a.convert))
      member.fail(
        `"${a.name}" cannot have contact with itself, which needs elements that do not convert to points`,
        'Give it `method: fem` and no `convert`, or make the two sides separate bodies with a `contact` between them.',
      );
    if (a.method === 'rigid' && b.method === 'rigid')
      member.fail('both bodies are rigid', 'Make one of them deformable.');
    const earlier = interactions.find(
      ({ bodies: [c, d] }) => (c === a.name && d === b.name) || (c === b.name && d === a.name),
    );
    if (earlier) member.fail(`"${earlier.name}" already names these two bodies`, 'Keep one interaction for each pair.');
    const drain = [a, b].find(({ impermeable }) => impermeable === false);
    if (kind === 'contact' && drain && [a, b].some(({ formulation }) => formulation === 'u-pw'))
      member.warn(`"${drain.name}" drains nothing through a contact: use a bond, or give the face a \`pore-pressure\``);
    const friction = member.get('friction').between(0, Infinity, 0);
    if (friction > 3)
      member
        .get('friction')
        .warn(`${friction} is taken as a coefficient; for an angle write tan(${friction} * pi / 180)`);
    const pressFit = member.get('press-fit').value ?? false;
    interactions.push({ ...member.located(), name, kind, bodies: [a.name, b.name], friction, pressFit });
  }
  return interactions;
}
