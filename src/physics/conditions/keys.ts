import * as z from 'zod';
import { AXES, type Entry } from '../../problem/entry.ts';
import type { VariableName } from '../../problem/expression.ts';
import { pointSchema as point, valueSchema as value } from '../../problem/schema-geometry.ts';
import { may, vector, type ConditionInput } from '../../problem/schema.ts';
import type { BodySpec, Quantity } from '../../problem/types.ts';

export const KEYS = {
  displacement: may(vector.extend({ normal: value.optional() }), 'A missing component is free.'),
  acceleration: may(vector, 'A support driven by its acceleration. A missing component is free.'),
  rotation: may(z.strictObject({ angle: value, center: point, axis: point.optional() }), 'In degrees.'),
  traction: may(vector, 'Dead load per initial area.'),
  pressure: may(value, 'Follows the surface. Positive in compression.'),
  force: may(vector, 'A total, on a point or a rigid body.'),
  gravity: may(vector, 'Body force per mass.'),
  tie: may(z.enum(['x', 'y', 'z']), 'That displacement takes one value over the surface.'),
  absorbing: may(z.literal(true), 'Lysmer dashpots.'),
};

type Given = ConditionInput & z.infer<z.ZodObject<typeof KEYS>>;

export function readMechanical(entry: Entry<Given>, allowed: VariableName[], reached: BodySpec[]): Quantity {
  const kind = entry.oneOf(Object.keys(KEYS) as (keyof typeof KEYS)[]);
  const named = entry.get('body').given;
  const rigid = named && reached[0].method === 'rigid';
  const whole = ['displacement', 'acceleration', 'rotation', 'force'].includes(kind);
  if (kind === 'gravity') {
    entry.forbid(['where'], 'picks a surface, but gravity acts on whole bodies', 'Use "body" to narrow it.');
    if (rigid) entry.get('body').fail('a rigid body has no mass', 'Give its weight as a "force".');
  } else if (!entry.get('where').given && !(whole && (kind === 'force' ? rigid : named)))
    entry.fail(`"${kind}" needs a place to act`, `Add "where"${whole ? ', or name a rigid "body"' : ''}.`);
  return readQuantity(entry, kind, allowed);
}

function readRotation(entry: Entry<Given['rotation']>): Quantity {
  const axis = entry.get('axis');
  const plane = entry.context.dimension === 2;
  if (!plane && !axis.given) entry.fail('a rotation in 3D needs an axis', 'Add "axis: [x, y, z]".');
  const direction = axis.given ? axis.direction(3) : ([0, 0, 1] as const);
  if (plane && (direction[0] !== 0 || direction[1] !== 0)) axis.fail('a plane model turns about z', 'Remove "axis".');
  return {
    kind: 'rotation',
    angle: entry.get('angle').expression(['t']),
    center: entry.get('center').point(),
    axis: direction,
  };
}

function readQuantity(entry: Entry<Given>, kind: keyof typeof KEYS, allowed: VariableName[]): Quantity {
  switch (kind) {
    case 'absorbing':
      return { kind };
    case 'rotation':
      return readRotation(entry.get(kind));
    case 'pressure':
      return { kind, value: entry.get(kind).expression(allowed) };
    case 'tie': {
      const axis = AXES.indexOf(entry.get(kind).value ?? 'x');
      if (axis >= entry.context.dimension) entry.get(kind).fail('z is not an axis of a plane model', 'Tie x or y.');
      return { kind, axis };
    }
  }
  const vector = entry.get(kind) as Entry<Given['displacement']>;
  const value = vector.components(allowed);
  const normal = vector.get('normal').optionalExpression(allowed);
  if (!normal && !value.some(Boolean)) vector.fail('it has no component', 'Give at least one, as in { y: 0 }.');
  if (normal) vector.forbid(AXES, 'cannot stand beside "normal"', 'Put them in two conditions.');
  if (normal && !entry.get('where').given) vector.fail('a normal needs a surface', 'Add "where".');
  return kind === 'displacement' ? { kind, value, normal } : { kind, value };
}
