import { describe, expect, it } from 'vitest';
import { readMesh } from '../../src/formats/mesh.ts';
import { readPoints } from '../../src/formats/points.ts';
import { readRecord, type TimeRecord } from '../../src/formats/record.ts';
import { roundingOf } from '../../src/formats/rounding.ts';
import type { MeshFile } from '../../src/formats/types.ts';
import { toPlain, treeOfText } from '../../src/problem/tree.ts';
import { inspect, refusal, solve, type Draft } from '../mechanics/run.ts';
import { TETRAHEDRON, utf8 } from './samples.ts';

const read = (text: string): MeshFile => readMesh(utf8(text), 'm');
const record = (text: string, column?: string | number): TimeRecord => readRecord(utf8(text), 'r.csv', column);

/** A unit traction along x on what `where` picks, so that the reaction is minus its length. */
const pulled = (mesh: string, where: object, body: object = {}): Draft => ({
  model: 'plane-strain',
  strain: 'small',
  files: { m: mesh },
  materials: { m: { model: 'elastic', E: 100, nu: 0 } },
  bodies: { b: { method: 'fem', material: 'm', shape: { mesh: 'm' }, ...body } },
  stages: [
    {
      name: 's',
      conditions: { held: { where: { y: 0 }, displacement: { x: 0, y: 0 } }, pull: { where, traction: { x: 1 } } },
    },
  ],
  probes: { R: { field: 'reaction.x', condition: 'held' } },
});
const lengthOf = async (...given: Parameters<typeof pulled>): Promise<number> =>
  -(await solve(pulled(...given))).last.R;
const warningsOf = (draft: Draft): Promise<string> =>
  inspect(draft, (analysis) => analysis.model.problem.warnings.join());

/** Two unit squares, one on the other. */
const TOWER = `*NODE\n1\n2, , 1.\n3, 0., 2.\n4, 1., ,\n5, 1., 1.\n6, 1., 2., 0., 0., 1.
*ELEMENT, TYPE=CPS4, ELSET=ALL\n1, 1, 4, 5, 2\n2, 2, 5, 6, 3\n`;

describe('an Abaqus deck', () => {
  it('has zeros in its empty fields', () => {
    expect([...read(TOWER).nodes]).toEqual([0, 0, 0, 0, 1, 0, 0, 2, 0, 1, 0, 0, 1, 1, 0, 1, 2, 0]);
  });

  it.each(['*NSET, NSET=A, GEN', '*nse, ns=A,, g', '*NSET, NSET=A,\n gener', '* N SET, N SET = A, GENE RATE'])(
    'may shorten its words, as in %j',
    (line) => expect(read(`${TOWER}${line}\n1, 3, 1`).groups.get('A')?.nodes).toEqual([0, 1, 2]),
  );

  it.each([
    ['*NODE, SYS=C\n9, 1., 90.', 'cylindrical'],
    ['*NODE, INP=more.inp', 'more.inp'],
    ['*INCL, INP=more.inp', 'more.inp'],
    ['*NSET, NSET=A, IN', 'INSTANCE or INTERNAL'],
    ['*NGE\n1, 3', 'not supported'],
    ['*IMPERFECTION\n1, 0.1, 0.', 'not supported'],
    ['*ELEMENT, TYPE=CPS4, OFF=10', 'with OFFSET'],
    ['*NSET, NSET=A\nALL', 'no node set "ALL"'],
    ['*NODE\n9, 0,5, 0,5, 0,5', 'not a node'],
  ])('is refused with %j', (lines, message) => expect(() => read(TOWER + lines)).toThrow(message));

  it('warns of a parameter that is unknown, and of members that are missing', () => {
    expect(read(`${TOWER}*NSET, NSET=A, GENERTE\n1, 9`).warnings).toEqual([
      expect.stringContaining('"GENERTE"'),
      expect.stringContaining('not defined'),
    ]);
  });

  it.each(['MASS', 'SPRINGA', 'DCOUP2D', 'CONN2D2'])('leaves out %s, with a note', async (type) => {
    const deck = `${TOWER}*ELEMENT, TYPE=${type}, ELSET=P\n9, 5\n*ELSET, ELSET=Q\n1, 9, P\n`;
    const { cells, groups, notes, warnings } = read(deck);
    expect([cells.length, groups.get('Q')?.cells, warnings]).toEqual([2, [0], []]);
    expect(notes.join()).toContain(type);
    expect((await refusal(pulled(deck, { group: 'P' }))).message).toContain('holds nothing of the mesh');
  });

  it.each(['Side', 'SIDE', 'side'])('joins the sets of its parts under %s', async (group) => {
    const part = (name: string, set: string): string =>
      `*Part, name=${name}\n${TOWER}*Nset, nset=${set}\n4, 5, 6\n*End Part\n`;
    const deck = `${part('A', 'Side')}${part('B', 'SIDE')}*Assembly\n*Inst, na=A1, pa=a\n*End Inst
      *Instance, name=B1, part=b\n2.\n*End Instance\n*End Assembly`;
    expect(await lengthOf(deck, { group })).toBeCloseTo(4, 9);
    expect(await lengthOf(deck, { group: `b1.${group}` })).toBeCloseTo(2, 9);
  });

  it.each([
    ['all,', 6],
    ['2', 3],
    ['2,\n1, S2', 4],
    [',', 6],
  ])('gives the surface %j the free sides', async (rows, length) => {
    expect(await lengthOf(`${TOWER}*Surface, name=F, type=elem\n${rows}`, { group: 'F' })).toBeCloseTo(length, 9);
  });

  it('says why a surface is missing, and that one differs from the set of its name', async () => {
    const { message } = await refusal(pulled(`${TOWER}*Surface, name=F\nall, SPOS`, { group: 'f' }));
    expect(message).toContain('group "F" is not used');
    const both = (nodes: string): string => `${TOWER}*Nset, nset=F\n${nodes}\n*Surface, name=F\n2, S3`;
    expect(await warningsOf(pulled(both('4, 5, 6'), { group: 'F' }))).toContain('"set F" or "surface F"');
    expect(await warningsOf(pulled(both('3, 6'), { group: 'F' }))).toBe('');
  });
});

/** A rectangle with a physical point, curve and surface of these numbers. Its curve is 1 long. */
const gmsh = ([point, curve, surface]: number[], names = '0', [left, right] = ['0', '2']): string =>
  `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n${names}\n$EndPhysicalNames
  $Nodes\n4\n1 ${left} 0 0\n2 ${right} 0 0\n3 ${right} 1 0\n4 ${left} 1 0\n$EndNodes
  $Elements\n3\n1 15 2 ${point} 1 4\n2 1 2 ${curve} 1 2 3\n3 3 2 ${surface} 1 1 2 3 4\n$EndElements`;

describe('groups of Gmsh', () => {
  it('that share a number are told apart', async () => {
    expect((await refusal(pulled(gmsh([1, 1, 1]), { group: '1' }))).message).toMatch(
      /ambiguous[^]*"point 1" or "curve 1"/,
    );
    const shape = { mesh: 'm', group: '1' };
    expect(await lengthOf(gmsh([1, 1, 1]), { group: 'curve 1' }, { shape })).toBeCloseTo(1, 9);
    expect(await lengthOf(gmsh([2, 1, 1]), { group: '1' }, { shape })).toBeCloseTo(1, 9);
  });

  it('that share a name are joined, with a warning', async () => {
    expect(await warningsOf(pulled(gmsh([1, 2, 3], '2\n0 1 "a"\n1 2 "a"'), { group: 'a' }))).toContain('ambiguous');
  });

  it('that SaveAll has dropped are explained', async () => {
    for (const draft of [
      pulled(gmsh([0, 0, 0], '1\n1 2 "a"'), { group: 'a' }),
      pulled(gmsh([0, 0, 0]), { group: '2' }),
      pulled(gmsh([0, 0, 0]), { x: 0 }, { shape: { mesh: 'm', group: '3' } }),
    ])
      expect((await refusal(draft)).message).toContain('Mesh.SaveAll');
  });
});

describe('the rounding of a file', () => {
  const single = (x: number): string => Math.fround(x).toPrecision(9);
  it.each([
    [300.3, single, 'fem'],
    [300.3, single, 'mpm'],
    [-7000.7, single, 'fem'],
    [7000.7, (x: number) => String(Math.fround(x)), 'fem'],
    [100 / 3, (x: number) => x.toPrecision(6), 'fem'],
    [5e6 / 3, (x: number) => x.toFixed(4), 'fem'],
  ])('at %d loses no side (%#)', async (x, write, method) => {
    const mesh = gmsh([1, 2, 3], '0', [write(x), write(x + 2)]);
    const { last } = await solve(pulled(mesh, { x: [x, x + 2] }, { method }), {
      ...(method === 'mpm' && { grid: { cell: 0.5 } }),
      probes: { left: { field: 'position.y', at: [x, 0] }, right: { field: 'position.y', at: [x + 2, 0] } },
    });
    expect(-last.R).toBeCloseTo(6, 2);
  });

  it('covers an STL solid', async () => {
    const facets = TETRAHEDRON.map((corners) => {
      const vertices = [0, 3, 6].map((i) => `vertex ${single(corners[i] + 300.3)} ${corners[i + 1]} ${corners[i + 2]}`);
      return `facet\n${vertices.join('\n')}\nendfacet\n`;
    });
    const draft = pulled(facets.join(''), { x: 300.3 }, { method: 'mpm', shape: { stl: 'm' } });
    const tolerance = await inspect(
      { ...draft, model: '3d', grid: { cell: 1 } },
      ({ model }) => model.bodies[0].tolerance,
    );
    expect(tolerance).toBeGreaterThan(300.3 - Math.fround(300.3));
  });

  it('is nothing for round numbers and for double precision', () => {
    expect(roundingOf([0, 1.25, 48], 1)).toBe(0);
    expect(roundingOf([500001, 500002, 4000000.5], 1)).toBe(0);
    expect(roundingOf([5e5 + 1 / 3, 1 / 7], 1)).toBe(0);
  });
});

describe('a record', () => {
  it.each([
    [',time_s,load', ''],
    ['step,Time/s,load', ''],
    ['id,Elapsed time,load', 'column 2 ("Elapsed time") is taken as the times'],
    [',when,load', 'column 1 may only number the rows'],
  ])('finds its times under %j', (header, remark) => {
    const text = `${header}\n0,0,0\n1,0.01,100\n2,0.02,300\n`;
    const { times, values, notes, warnings } = record(text, 'load');
    expect([...times, ...values]).toEqual([0, 0.01, 0.02, 0, 100, 300]);
    expect([...notes, ...warnings]).toEqual(remark ? [expect.stringContaining(remark)] : []);
  });

  it('takes no temperature for the times, and doubts a first column that counts', () => {
    expect([...record('sec,T\n0,20\n5,30').times, ...record('T,time_s\n20,0\n30,5').times]).toEqual([0, 5, 0, 5]);
    expect(record('0,0,7\n1,0.1,8\n2,0.2,9', 3).warnings.join()).toContain('may only number the rows');
    expect(record('0,7\n1,8\n2,9').warnings).toEqual([]);
  });

  it.each(['time,0,90', 'Time (s),0.5,90', 't,0 deg,90', 'time,a,b\ns,1,90'])('may have the header %j', (header) => {
    for (const column of [3, 90, '90']) {
      const { values, warnings } = record(`${header}\n0,0,0\n1,1,2\n`, column);
      expect([...values, ...warnings]).toEqual([0, 2]);
    }
  });

  it.each(['0 s,5', '1,five', '0s,5kN', 'start,5', 'x,5', ',5', 'n/a,n/a', 't=0,5', '1,5,x', '0;5'])(
    'refuses the first row %j',
    (row) => expect(() => record(`time,load\n${row}\n2,3\n3,3\n`)).toThrow(/^r.csv:2: /),
  );

  it('names a line that may be a header or a row', () => {
    expect(() => record('0 s,5\n2,3\n3,3\n')).toThrow(/^r.csv:1: /);
    expect(record('start,5\n2,3\n3,3\n').warnings.join()).toContain('line 1 holds numbers');
  });

  it('has line breaks in quoted cells, and counts its lines past them', () => {
    const text = '"time\r\n(s)",load,remark\r\n0,0,"a ""b""\r\n\r\n# c\r\n0.5,9,d"\r\n1,2,5" pipe\r\n2,3,6" pipe\r\n';
    const { times, values, lastLine } = record(text);
    expect([...times, ...values, lastLine]).toEqual([0, 1, 2, 0, 2, 3, 8]);
  });
});

describe('a point list', () => {
  const points = (header: string): ReturnType<typeof readPoints> => readPoints(utf8(`${header}\n1,2\n1,4\n`), 'p', 2);

  it.each(['y_m,x_m', 'Y/mm,X/mm', 'y in m,x in m', 'y_coord,x_coord', 'Northing (m),Easting (m)'])(
    'follows the header %j',
    (header) => expect([...points(header).positions]).toEqual([2, 1, 0, 4, 1, 0]),
  );

  it('says how it takes other names, and refuses those that hint at another order', () => {
    expect(points('r,z').notes.join()).toContain('column 1 ("r") as x, column 2 ("z") as y');
    for (const header of ['z,x', 'y0,x0', 'py,px']) expect(() => points(header)).toThrow('in the place of x');
  });
});

it.each([
  ['{ &k a: 1, b: *k }', { a: 1, b: 'a' }],
  ['a: &k b\n*k : 2', { a: 'b', b: 2 }],
  ['%YAML 1.2\n---\n? a\n: !!str 1\nb: 0o10\nc: no\n...\n', { a: '1', b: 8, c: 'no' }],
  ['{\n\t"a":"\\u00e9\\/",\n\t"b":[1E2,-0.5]\n}', { a: 'é/', b: [100, -0.5] }],
])('YAML and JSON are read as in %j', (text, value) => expect(toPlain(treeOfText(text))).toEqual(value));
