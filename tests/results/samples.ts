// Frames and steps made from closed forms, so that these tests need no solver.
import { EQUILIBRIUM, type Regime } from '../../src/problem/regime.ts';
import type { Expectation, ProbeSpec, StageSpec } from '../../src/problem/types.ts';
import type { ReportedProblem } from '../../src/results/report.ts';
import type { BodyFrame, FieldData, StepRecord } from '../../src/results/types.ts';

type Vector = [number, number, number];
export type Fields = Record<string, (x: number, y: number, z: number) => number[]>;

const REGIMES: Record<string, Partial<Regime>> = {
  dynamic: { flow: 'transient' },
  consolidation: { flow: 'transient' },
  'strength-reduction': { inPlace: true },
};
const located = { place: {}, placeOf: () => ({}) };

export function problemOf(
  stages: Record<string, string>,
  probes: Record<string, string>,
  expect: object[] = [],
  more: Partial<ReportedProblem> = {},
): ReportedProblem {
  return {
    title: 'Sample',
    model: 'plane-strain',
    dimension: 2,
    strain: 'finite',
    notes: [],
    warnings: [],
    stages: Object.entries(stages).map(
      ([name, type]) => ({ name, type, duration: 1, regime: { ...EQUILIBRIUM, ...REGIMES[type] } }) as StageSpec,
    ),
    probes: Object.entries(probes).map(([name, field]): ProbeSpec => ({
      ...located,
      name,
      field,
      scale: 1,
      kind: 'total',
    })),
    expect: expect.map((expectation) => ({ ...located, ...expectation }) as Expectation),
    ...more,
  };
}

/** A step of a stage that lasts one unit of time. */
export function stepOf(stage: string, step: number, steps: number, more: Partial<StepRecord> = {}): StepRecord {
  const residuals = step === 0 ? [] : [1, 0.05, 1e-4, 1e-9].map((residual) => residual ** (1 + 0.2 * Math.sin(step)));
  const time = step / steps;
  return {
    stage,
    step,
    time,
    fraction: time,
    iterations: step === 0 ? 0 : 3,
    residuals,
    probes: [],
    notes: [],
    warnings: [],
    ...more,
  };
}

/** `fields` are functions of the initial position, and must hold `displacement`. */
export function frameOf(name: string, initial: Float64Array, fields: Fields, more: Partial<BodyFrame> = {}): BodyFrame {
  const count = initial.length / 3;
  const data = new Map<string, FieldData>();
  for (const [field, at] of Object.entries(fields)) {
    const components = at(0, 0, 0).length as FieldData['components'];
    const values = new Float64Array(components * count);
    for (let i = 0; i < count; i++)
      values.set(at(initial[3 * i], initial[3 * i + 1], initial[3 * i + 2]), components * i);
    data.set(field, { components, values });
  }
  const positions = initial.map((value, i) => value + (data.get('displacement')?.values[i] ?? 0));
  return { name, positions, fields: data, ...more };
}

function lattice(first: number[], spacing: number, [nx, ny, nz]: number[]): Float64Array {
  const points = new Float64Array(3 * nx * ny * nz);
  for (let i = 0; i < nx * ny * nz; i++) {
    points[3 * i] = first[0] + spacing * (i % nx);
    points[3 * i + 1] = first[1] + spacing * (Math.floor(i / nx) % ny);
    points[3 * i + 2] = first[2] + spacing * Math.floor(i / nx / ny);
  }
  return points;
}

/** Material points that fill a box. Two counts make it plane. */
export function pointBlock(name: string, corner: Vector, size: number, counts: number[], fields: Fields): BodyFrame {
  const first = corner.map((value, axis) => value + (axis < counts.length ? size / 2 : 0));
  const initial = lattice(first, size, [...counts, 1]);
  return frameOf(name, initial, fields, { sizes: new Float64Array(initial.length / 3).fill(size) });
}

/** Quadrilaterals or hexahedra that fill a box. */
export function meshBlock(name: string, corner: Vector, size: number, counts: number[], fields: Fields): BodyFrame {
  const [nx, ny, nz] = [...counts, 0].map((count) => count + 1);
  const face = [0, 1, nx + 1, nx];
  const offsets = nz > 1 ? [...face, ...face.map((node) => node + nx * ny)] : face;
  const firsts = [...Array(nx * ny * Math.max(1, nz - 1)).keys()].filter(
    (i) => i % nx < nx - 1 && Math.floor(i / nx) % ny < ny - 1,
  );
  const cells = cellsOf(
    nz > 1 ? 'hex8' : 'quad4',
    firsts.map((first) => offsets.map((offset) => first + offset)),
  );
  return frameOf(name, lattice(corner, size, [nx, ny, nz]), fields, { cells });
}

export function cellsOf(
  type: NonNullable<BodyFrame['cells']>['types'][number],
  cells: number[][],
): NonNullable<BodyFrame['cells']> {
  return {
    types: cells.map(() => type),
    start: new Int32Array(cells.length + 1).map((_, cell) => cell * cells[0].length),
    connectivity: Int32Array.from(cells.flat()),
  };
}

/** A chain of bars through these points. */
export function chain(name: string, points: Vector[], fields: Fields): BodyFrame {
  const cells = cellsOf(
    'line2',
    points.slice(1).map((_, node) => [node, node + 1]),
  );
  return frameOf(name, Float64Array.from(points.flat()), fields, { cells });
}

/** A cantilever along x, 10 long and 2 deep, whose tip a force has pushed down by `tip`. */
export function bending(tip: number): Fields {
  return {
    displacement: (x, y) => [(3 * tip * y * x * (20 - x)) / 2000, (-tip * x * x * (30 - x)) / 2000, 0],
    stress: (x, y) => [30 * tip * y * (10 - x), 0, 0, -15 * tip * (1 - y * y), 0, 0],
  };
}

/** A stress `xx` equal to one coordinate, in a body at rest. */
export function ramp(axis: number): Fields {
  return { displacement: () => [0, 0, 0], stress: (...position) => [position[axis], 0, 0, 0, 0, 0] };
}

const digits = (text: string): number[][] => text.split(' ').map((word) => [...word].map(Number));
const withMiddles = (corners: number[][], edges: string): number[][] => [
  ...corners,
  ...digits(edges).map(([a, b]) => corners[a].map((value, axis) => (value + corners[b][axis]) / 2)),
];
const [triangle, square] = [digits('000 100 010'), digits('000 100 110 010')];
const [tetrahedron, cube] = [digits('000 100 010 001'), digits('000 100 110 010 001 101 111 011')];

/** The nodes of each kind of cell, in VTK's order. */
export const unitCells = {
  line2: digits('000 100'),
  tri3: triangle,
  tri6: withMiddles(triangle, '01 12 20'),
  quad4: square,
  quad8: withMiddles(square, '01 12 23 30'),
  quad9: withMiddles(square, '01 12 23 30 02'),
  tet4: tetrahedron,
  tet10: withMiddles(tetrahedron, '01 12 20 03 13 23'),
  hex8: cube,
  hex20: withMiddles(cube, '01 12 23 30 45 56 67 74 04 15 26 37'),
};
