import { topLevel, type BodyPicture, type Scalar } from './page.ts';
import { thinPoints } from './thinning.ts';
import type { BodyFrame, FieldData } from './types.ts';

type Cells = NonNullable<BodyFrame['cells']>;
/** One number for each point: every `step`-th of some values. */
type Series = { values: Float64Array; first: number; step: number };

/** A compact copy of a body for the report, with at most `limit` points. A mesh with more becomes points. */
export function pictureOf(frame: BodyFrame, dimension: number, origin: number[], limit: number): BodyPicture {
  const total = frame.positions.length / 3;
  const displacement = frame.fields.get('displacement')?.values;
  const positions = new Float32Array(3 * total);
  for (let i = 0; i < positions.length; i++) {
    const initial = frame.positions[i] - (displacement?.[i] ?? 0) - origin[i % 3];
    // Rounding about zero would make every step's positions differ, and each would be stored.
    positions[i] = Math.abs(initial) > 4 * Number.EPSILON * Math.abs(frame.positions[i]) ? initial : 0;
  }
  const sizes = (): Float64Array => frame.sizes ?? nodeSizes(positions, frame.cells);
  const selection = total > limit ? thinPoints(positions, sizes(), dimension, limit) : undefined;
  const scalars: Record<string, Scalar> = {};
  for (const [name, field] of frame.fields) {
    for (const [suffix, series] of scalarsOf(field, dimension)) {
      scalars[name + suffix] = quantise(series, total, selection?.indices);
    }
  }
  const body = { name: frame.name, total, shown: selection?.indices.length ?? total, scalars };
  if (frame.cells && !selection) return { ...body, positions, cells: runsOf(frame.cells) };
  const kept = (triples: ArrayLike<number>): Float32Array =>
    selection
      ? new Float32Array(3 * body.shown).map((_, i) => triples[3 * selection.indices[(i / 3) | 0] + (i % 3)])
      : new Float32Array(triples);
  const cubes = selection?.sizes ?? new Float32Array(sizes());
  const { sides } = frame;
  if (!sides || !anyOblong(sides, dimension)) return { ...body, positions: kept(positions), sizes: cubes };
  const boxes = selection ? kept(sides).map((side, i) => Math.max(side, cubes[(i / 3) | 0])) : kept(sides);
  return { ...body, positions: kept(positions), sizes: boxes };
}

function anyOblong(sides: Float64Array, dimension: number): boolean {
  for (let i = 0; i < sides.length; i += 3) {
    const z = sides[i + dimension - 1];
    if (Math.max(sides[i], sides[i + 1], z) > 1.1 * Math.min(sides[i], sides[i + 1], z)) return true;
  }
  return false;
}

/** The same picture with each of its arrays replaced. */
export function mapArrays<From, To>(body: BodyPicture<From>, map: (array: From) => To): BodyPicture<To> {
  const optional = (array?: From): To | undefined => (array === undefined ? undefined : map(array));
  return {
    ...body,
    positions: map(body.positions),
    sizes: optional(body.sizes),
    cells: body.cells?.map(({ type, nodes }) => ({ type, nodes: map(nodes) })),
    scalars: Object.fromEntries(
      Object.entries(body.scalars).map(([name, scalar]) => [name, { ...scalar, levels: optional(scalar.levels) }]),
    ),
  };
}

/** The scalars that a field offers, by the suffix that probes use for them. */
function scalarsOf({ components, values: v }: FieldData, dimension: number): [string, Series][] {
  const parts = (names: string[]): [string, Series][] =>
    names.map((name, first) => [name, { values: v, first, step: components }]);
  const derived = (): Series => ({ values: new Float64Array(v.length / components), first: 0, step: 1 });
  if (components === 1) return parts(['']);
  const size = derived();
  if (components === 3) {
    for (let i = 0; i < v.length; i += 3) size.values[i / 3] = Math.sqrt(v[i] ** 2 + v[i + 1] ** 2 + v[i + 2] ** 2);
    return [['.magnitude', size], ...parts(['.x', '.y', '.z'].slice(0, dimension))];
  }
  const mean = derived();
  for (let i = 0; i < v.length; i += 6) {
    const normal = (v[i] - v[i + 1]) ** 2 + (v[i + 1] - v[i + 2]) ** 2 + (v[i + 2] - v[i]) ** 2;
    size.values[i / 6] = Math.sqrt(normal / 2 + 3 * (v[i + 3] ** 2 + v[i + 4] ** 2 + v[i + 5] ** 2));
    mean.values[i / 6] = (v[i] + v[i + 1] + v[i + 2]) / 3;
  }
  return [
    ['.mises', size],
    ['.mean', mean],
    ...parts(['.xx', '.yy', '.zz', '.xy', '.yz', '.xz'].slice(0, 2 * dimension)),
  ];
}

function quantise({ values, first, step }: Series, total: number, indices?: Int32Array): Scalar {
  let min = Infinity;
  let max = -Infinity;
  let finite = 0;
  for (let at = first; at < values.length; at += step) {
    const value = values[at];
    if (!Number.isFinite(value)) continue;
    finite++;
    if (value < min) min = value;
    if (value > max) max = value;
  }
  if (finite === 0) min = max = 0;
  if (min === max && finite === total) return { min, max };
  const levels = new Uint16Array(indices?.length ?? total);
  const perUnit = max > min ? topLevel / (max - min) : 0;
  for (let i = 0; i < levels.length; i++) {
    const value = values[first + step * (indices ? indices[i] : i)];
    levels[i] = Number.isFinite(value) ? (value - min) * perUnit + 0.5 : topLevel + 1;
  }
  return { min, max, levels };
}

function runsOf({ types, start, connectivity }: Cells): BodyPicture['cells'] {
  return [...new Set(types)].map((type) => {
    const nodes: number[] = [];
    types.forEach((other, cell) => {
      if (other === type) for (let i = start[cell]; i < start[cell + 1]; i++) nodes.push(connectivity[i]);
    });
    return { type, nodes: Int32Array.from(nodes) };
  });
}

/** The spacing of a mesh at each node: the distance to the nearest node that shares a cell with it. */
function nodeSizes(positions: Float32Array, cells?: Cells): Float64Array {
  const squares = new Float64Array(positions.length / 3);
  if (!cells) return squares;
  const { types, start, connectivity } = cells;
  for (let cell = 0; cell < types.length; cell++) {
    for (let i = start[cell]; i < start[cell + 1]; i++) {
      for (let j = start[cell]; j < start[cell + 1]; j++) {
        const a = connectivity[i];
        const b = connectivity[j];
        let square = 0;
        for (let axis = 0; axis < 3; axis++) square += (positions[3 * a + axis] - positions[3 * b + axis]) ** 2;
        if (square > 0 && (squares[a] === 0 || square < squares[a])) squares[a] = square;
      }
    }
  }
  return squares.map(Math.sqrt);
}
