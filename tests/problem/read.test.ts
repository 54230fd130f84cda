import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { CATALOGUE } from '../../src/catalogue.ts';
import { MATERIAL_MODELS } from '../../src/materials/models.ts';
import { newVariables } from '../../src/problem/expression.ts';
import { readProblem, variantsOf } from '../../src/problem/read.ts';
import { jsonSchema } from '../../src/problem/schema.ts';
import type { Problem } from '../../src/problem/types.ts';
import { block, read, refusalOf, type Overrides } from './samples.ts';

/** All that a problem says, without the places where it says it. */
function meaningOf(problem: Problem): unknown {
  const meaning = (key: string, value: unknown): unknown => {
    if (key === 'place') return undefined;
    if (value instanceof Map) return Object.fromEntries(value);
    const expression = value as { at?: (variables: object) => number; uses?: unknown } | undefined;
    return expression?.uses ? expression.at?.(newVariables()) : value;
  };
  return JSON.parse(JSON.stringify(problem, meaning));
}

test('a short file gets the defaults that the manual gives', () => {
  expect(meaningOf(read(block))).toMatchObject({
    title: 'Béton – bloc',
    dimension: 2,
    thickness: 1,
    strain: 'finite',
    grid: { cell: [0.5, 0.5, 0.5], origin: [0, 0, 0], basis: 'bspline2', reset: true, correction: true, split: true },
    materials: [{ numbers: { E: 1e5, nu: 0.25 }, kozenyCarman: false }],
    bodies: [{ method: 'mpm', active: true, shape: { kind: 'box', min: [0, 0, 0], max: [2, 1, 0] } }],
    stages: [
      { type: 'static', duration: 1, steps: 1, growth: 1, conditions: [{ name: 'base' }, { quantity: { value: 1 } }] },
    ],
    expect: [{ kind: 'value', value: -1e-5, within: 0.2, relative: true }],
    solver: { linear: 'auto', tolerance: 1e-8 },
    output: { every: 1, fields: true },
    notes: [],
    warnings: [],
  });
});

const utf16 = Buffer.from(`\ufeff${block}`, 'utf16le');
test.each([
  ['JSON', JSON.stringify(parse(block), null, '\t')],
  ['an object', parse(block)],
  ['a byte-order mark', Buffer.from(`\ufeff${block}`)],
  ['UTF-16', utf16],
  ['big-endian UTF-16', Buffer.from(utf16).swap16()],
  ['Windows-1252', Buffer.from(block.replace('–', '\x96'), 'latin1')],
  ['CRLF', block.replaceAll('\n', '\r\n')],
  ['no-break spaces', block.replaceAll('  ', '\u00a0 ')],
  ['a Fortran exponent', block.replace('1.0e+5', '1.0D+05')],
  ['a short exponent', block.replace('1.0e+5', '1e5')],
  [
    'keywords in capitals',
    block.replace(/model|plane-strain|elastic|nu|where|displacement(\.y)?|box|stages/g, (word) => word.toUpperCase()),
  ],
  ['an anchor', block.replace('{ x: 0, y: 0 }', '{ x: &zero 0, y: *zero }')],
  ['a merge', block.replace('    model: elastic\n', '    <<: { model: elastic, nu: 0.4 }\n')],
])('a problem saved with %s means the same', (form, source) => {
  const { notes, ...problem } = read(source);
  expect(meaningOf({ ...problem, notes: [] })).toEqual(meaningOf(read(block)));
  expect(notes).toEqual(form === 'Windows-1252' ? [expect.stringContaining(form)] : []);
});

test('names keep their order and spelling, even when they look like numbers', () => {
  const probes = 'probes:\n  2: { field: mass }\n  1.50: { field: mass }\n  1: { field: mass }\n';
  const problem = read(block.replace('probes:\n', probes).replace('probe: sag', 'probe: 1.50'));
  expect(problem.probes.map(({ name }) => name)).toEqual(['2', '1.50', '1', 'sag']);
  expect(problem.expect[0].probe).toBe('1.50');
});

test('an override sets a parameter, a path, a stage by its name, or removes a key', () => {
  const problem = read(block, {
    h: '1 / 4',
    strain: 'small',
    'Grid.Basis': 'GIMP',
    'solver.linear': 'cg',
    'stages.press.steps': 10,
    'stages.0.conditions.base.displacement.x': null,
    'bodies.block.shape.box.1': [3, 1],
    'expect.0': null,
  });
  expect(meaningOf(problem)).toMatchObject({
    strain: 'small',
    grid: { cell: [0.25, 0.25, 0.25], basis: 'gimp' },
    solver: { linear: 'cg' },
    stages: [{ steps: 10, conditions: [{ quantity: { value: [null, 0, null] } }, { quantity: { value: 0.5 } }] }],
    bodies: [{ shape: { max: [3, 1, 0] } }],
    expect: [],
  });
});

test('an override reaches a name that holds a dot, and changes neither an alias nor the object that it was given', () => {
  const twins = block.replace('  soil:\n', '  soil: &soil\n').replace('bodies:', '  c2.5: *soil\nbodies:');
  const { materials } = read(twins, { 'materials.c2.5.E': 7 });
  expect(materials.map(({ numbers }) => numbers.get('E')?.at(newVariables()))).toEqual([1e5, 7]);
  const object = parse(block);
  read(object, { h: 1 });
  expect(object).toEqual(parse(block));
});

test('a variant is applied before the overrides, and its mistakes have its line', () => {
  const options = { ...CATALOGUE, variant: 'fine' };
  expect(variantsOf(block, { ...CATALOGUE })).toEqual(['fine']);
  expect(readProblem(block, { ...options, overrides: { h: 2 } }).grid).toMatchObject({
    cell: [2, 2, 2],
    basis: 'gimp',
  });
  expect(refusalOf(() => readProblem(block.replace('gimp', 'gump'), options)).place.line).toBe(25);
});

test('one override switches a body to elements and another back, with a note', () => {
  const elements = { 'bodies.block.element': 'quad4', 'bodies.block.divisions': [4, '1 / h'] };
  const problem = read(block, { ...elements, 'bodies.block.method': 'fem' });
  expect(problem.grid).toBeUndefined();
  expect(problem.bodies[0].divisions).toEqual([4, 2]);
  expect(read(block, elements).notes).toEqual([expect.stringContaining('ignores element and divisions')]);
});

test('Newmark constants outside the stable range are a warning with their line', () => {
  const text = block.replace('    conditions:', '    type: dynamic\n    newmark: { beta: 1 / 6 }\n    conditions:');
  expect(read(text, { 'materials.soil.density': 1 }).warnings).toEqual([
    expect.stringMatching(/^block.yaml:18: .*not unconditionally stable/),
  ]);
});

const history = { 'load.csv': 'time,load\n0,0\n1,10\n3,0\n' };
const recorded = (pressure: string, duration: number) => ({
  records: { quake: { file: 'load.csv', scale: 'h' } },
  'stages.press.duration': duration,
  'stages.press.conditions.top.pressure': pressure,
});

test.each([
  ['quake', 2, 2.5],
  ['quake(t)', 0.5, 2.5],
  ['2 * quake(t - 1)', 2, 10],
  ['quake(t - 1)', 0.5, 0],
])('the record in %s is scaled and interpolated', (pressure, t, value) => {
  const { quantity } = read(block, recorded(pressure, 3), history).stages[0].conditions[1];
  expect(quantity.kind === 'pressure' && quantity.value.at({ ...newVariables(), t })).toBe(value);
});

test('a record that ends before its stage is refused with its last line', () => {
  const error = refusalOf(() => read(block, recorded('quake', 3.5), history));
  expect(error.place).toEqual({ file: 'load.csv', line: 4 });
  expect(error.reason).toContain('ends at time 3');
  expect(read(block, recorded('quake(min(t, 3))', 3.5), history).stages[0].duration).toBe(3.5);
});

test('the JSON Schema lists the keys of each material model and forbids others', () => {
  const { properties } = jsonSchema(CATALOGUE) as {
    properties: { materials: { additionalProperties: { oneOf: object[] } } };
  };
  const { oneOf } = properties.materials.additionalProperties;
  expect(oneOf).toHaveLength(Object.keys(MATERIAL_MODELS).length);
  expect(oneOf).toContainEqual(
    expect.objectContaining({
      additionalProperties: false,
      properties: expect.objectContaining({
        model: { type: 'string', const: 'mooney-rivlin' },
        C10: expect.anything(),
      }),
    }),
  );
});

test('a list of maps is merged, and the earlier one wins', () => {
  const text = block.replace('{ cell: h }', '{ <<: [{ cell: 2 }, { cell: 3, basis: gimp }] }');
  expect(read(text).grid).toMatchObject({ cell: [2, 2, 2], basis: 'gimp' });
});

test('points must be distinct, and their size is held against the distance between them', () => {
  const square = '0 0\n2 0\n0 2\n2 2\n';
  const warningsAt = (spacing: number, text = square): string[] =>
    read(block, { 'bodies.block.shape': { points: 'p.txt', spacing } }, { 'p.txt': text }).warnings;
  expect(warningsAt(2)).toEqual([]);
  expect(warningsAt(4)).toEqual([expect.stringContaining('about 2 apart, but each is 4 wide, so they overlap')]);
  expect(warningsAt(1)).toEqual([expect.stringContaining('leave gaps')]);
  expect(() => warningsAt(2, `${square}2 0\n`)).toThrow('p.txt:5: this point is also on line 2');
});

test.each<[Overrides, RegExp]>([
  [
    { 'stages.press.type': 'dynamic', 'materials.soil.density': 1, 'stages.press.conditions.top.ramp': true },
    /only a static/,
  ],
  [{ load: 't', 'stages.press.conditions.top.ramp': true }, /applied as written/],
  [{ 'stages.press.conditions.side': { where: { x: 0 }, absorbing: true } }, /only in a dynamic stage/],
  [
    { 'stages.press.conditions.lift': { where: { y: 0 }, displacement: { y: 1 } } },
    /"base" holds the same place in y,/,
  ],
  [{ 'stages.press.type': 'strength-reduction', 'stages.press.steps': 5 }, /chooses its own trials/],
  [{ 'bodies.block.initial.velocity': { x: 1 } }, /no stage is dynamic/],
  [{ 'probes.weight': { field: 'mass' } }, /"block" adds no mass/],
  [{ 'probes.time': { field: 'volume' } }, /two columns named "time"/],
])('%j gives a note', (overrides, note) => {
  const { notes, warnings } = read(block, overrides);
  expect([...notes, ...warnings]).toEqual([expect.stringMatching(note)]);
});
