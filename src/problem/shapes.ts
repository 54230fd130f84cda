import { readMesh } from '../formats/mesh.ts';
import { readPoints } from '../formats/points.ts';
import { readStl } from '../formats/stl.ts';
import { quote } from '../formats/text.ts';
import type { PointList } from '../formats/types.ts';
import type { Dimension, OutlinePiece, Point, Shape } from '../geometry/types.ts';
import { distance, pointAt } from '../geometry/vector.ts';
import { AXES, type Entry, type Value } from './entry.ts';
import type { PieceInput, ShapeInput } from './schema-geometry.ts';
import { suggest } from './suggest.ts';

const PLANE = ['polygon', 'circle', 'outline'] as const;
const SPATIAL = ['sphere', 'cylinder', 'prism', 'stl'] as const;
const EITHER = ['box', 'line', 'mesh', 'points', 'union', 'intersection', 'difference'] as const;

const SAMPLED_POINTS = 9;

type Points = Entry<Value[][] | undefined>;

export function readPath(entry: Points, dimension: Dimension): Point[] {
  return entry.items().map((item) => item.point(dimension));
}

function distinctEnds(entry: Entry<unknown>, from: Point, to: Point): { from: Point; to: Point } {
  if (from.every((value, axis) => value === to[axis])) entry.fail('its two ends are the same point', 'Move one.');
  return { from, to };
}

export function readSegment(entry: Points, dimension: Dimension): { from: Point; to: Point } {
  const [from, to] = readPath(entry, dimension);
  return distinctEnds(entry, from, to);
}

export function readRound(entry: Entry<ShapeInput['circle']>, dimension: Dimension): { center: Point; radius: number } {
  return { center: entry.get('center').point(dimension), radius: entry.get('radius').positive() };
}

export function readCylinder(entry: Entry<ShapeInput['cylinder']>): { from: Point; to: Point; radius: number } {
  const ends = distinctEnds(entry, entry.get('from').point(3), entry.get('to').point(3));
  return { ...ends, radius: entry.get('radius').positive() };
}

export function checkBox(entry: Entry<unknown>, min: Point, max: Point, dimension: Dimension): void {
  const axis = AXES.findIndex((_, axis) => axis < dimension && min[axis] >= max[axis]);
  if (axis < 0) return;
  entry.fail(
    `the box is empty: ${AXES[axis]} runs from ${min[axis]} to ${max[axis]}`,
    'Give its lower corner first, then its upper corner.',
  );
}

function readPiece(entry: Entry<PieceInput>): OutlinePiece {
  const kind = entry.oneOf(['line', 'arc', 'spline']);
  const common = { name: entry.get('name').value, place: entry.place };
  if (kind === 'line') return { ...common, kind, ...readSegment(entry.get('line'), 2) };
  if (kind === 'spline') return { ...common, kind, through: readPath(entry.get('spline'), 2) };
  const arc = entry.get('arc');
  const ends = distinctEnds(arc, arc.get('from').point(2), arc.get('to').point(2));
  return { ...common, kind, ...ends, center: arc.get('center').point(2) };
}

function readMeshShape(entry: Entry<ShapeInput>): Shape {
  const mesh = entry.get('mesh').load(readMesh);
  const group = entry.get('group').value;
  if (group !== undefined && !mesh.groups.has(group)) {
    const remedy = suggest(group, mesh.groups.keys(), 'It has no named sets: remove "group".');
    entry.get('group').fail(`${mesh.file} has no group ${quote(group)}`, remedy);
  }
  return { place: entry.place, kind: 'mesh', mesh, group };
}

/** Notes points that are much larger or smaller than the room between them, as with a spacing in other units. */
function checkCrowding(
  entry: Entry<unknown>,
  { positions, volumes }: PointList,
  spacing: number,
  dimension: Dimension,
): void {
  const count = positions.length / 3;
  if (count < 2) return;
  const samples = Array.from({ length: SAMPLED_POINTS }, (_, i) => {
    const index = Math.floor(((i + 0.5) * count) / SAMPLED_POINTS);
    const point = pointAt(positions, 3 * index);
    let gap = Infinity;
    for (let other = 0; other < count; other++)
      if (other !== index) gap = Math.min(gap, distance(point, pointAt(positions, 3 * other)));
    return { gap, size: volumes ? volumes[index] ** (1 / dimension) : spacing };
  });
  const { gap, size } = samples.sort((a, b) => a.gap / a.size - b.gap / b.size)[SAMPLED_POINTS >> 1];
  // The densest packing has a gap of 1.12 sizes. Points with volumes may be scattered, and so lie closer.
  if (gap < 1.2 * size && gap > (volumes ? 0.2 : 0.8) * size) return;
  const [apart, wide] = [gap, size].map((length) => Number(length.toPrecision(3)));
  entry.warn(
    `the points are about ${apart} apart, but each is ${wide} wide, so they ${gap > size ? 'leave gaps' : 'overlap'}; check ${volumes ? 'their volumes' : '"spacing"'}`,
  );
}

function readPointShape(entry: Entry<ShapeInput>, dimension: Dimension): Shape {
  const file = entry.get('points').value ?? '';
  const points = entry.get('points').load((bytes) => readPoints(bytes, file, dimension));
  const spacing = entry.get('spacing');
  if (points.volumes) entry.forbid(['spacing'], `is not used, because ${file} holds volumes`);
  else if (!spacing.given) entry.fail(`${file} holds no volumes`, 'Add "spacing", the distance between its points.');
  checkCrowding(entry, points, spacing.positive(1), dimension);
  return { place: entry.place, kind: 'points', file, points, spacing: spacing.given ? spacing.positive() : undefined };
}

/** A reader would call a file of another kind damaged. */
function checkFileKind(entry: Entry<ShapeInput>, key: 'mesh' | 'stl' | 'points'): void {
  const file = entry.get(key).value ?? '';
  const due = /\.stl$/i.test(file) ? 'stl' : /\.(msh|inp)$/i.test(file) ? 'mesh' : key;
  if (due !== key) entry.get(key).fail(`${quote(file)} is not a file for "${key}"`, `Write "${due}: ${file}".`);
}

export function readShape(entry: Entry<ShapeInput>, dimension: Dimension): Shape {
  if (dimension === 2)
    entry.forbid(SPATIAL, 'is a solid, but a plane shape is needed', 'Use a plane shape, or "model: 3d".');
  else entry.forbid(PLANE, 'is a plane shape, but the model is 3d', 'Put it in a "prism", with "z: [from, to]".');
  const kind = entry.oneOf([...EITHER, ...(dimension === 2 ? PLANE : SPATIAL)]);
  if (kind !== 'mesh') entry.forbid(['group'], 'belongs with "mesh"');
  if (kind !== 'points') entry.forbid(['spacing'], 'belongs with "points"');
  if (kind === 'mesh' || kind === 'stl' || kind === 'points') checkFileKind(entry, kind);
  const { place } = entry;
  switch (kind) {
    case 'box': {
      const [min, max] = readPath(entry.get(kind), dimension);
      checkBox(entry.get(kind), min, max, dimension);
      return { place, kind, min, max };
    }
    case 'polygon':
      return { place, kind, corners: readPath(entry.get(kind), 2) };
    case 'circle':
    case 'sphere':
      return { place, kind, ...readRound(entry.get(kind), dimension) };
    case 'cylinder':
      return { place, kind, ...readCylinder(entry.get(kind)) };
    case 'outline':
      return { place, kind, pieces: entry.get(kind).items().map(readPiece) };
    case 'line':
      return { place, kind, ...readSegment(entry.get(kind), dimension) };
    case 'stl':
      return { place, kind, file: entry.get(kind).value ?? '', triangles: entry.get(kind).load(readStl) };
    case 'mesh':
      return readMeshShape(entry);
    case 'points':
      return readPointShape(entry, dimension);
    case 'prism': {
      const range = entry.get(kind).get('z');
      const [from, to] = range.items().map((item) => item.number());
      if (from >= to) range.fail(`the prism is empty: z runs from ${from} to ${to}`, 'Give the lower end first.');
      return { place, kind, section: readPart(entry.get(kind) as Entry<ShapeInput>, 2), z: [from, to] };
    }
    default:
      return {
        place,
        kind,
        parts: entry
          .get(kind)
          .items()
          .map((part) => readPart(part, dimension)),
      };
  }
}

function readPart(entry: Entry<ShapeInput>, dimension: Dimension): Shape {
  entry.forbid(['line', 'points'], 'cannot be part of another shape', 'Make it a body of its own.');
  return readShape(entry, dimension);
}

/** The names that a `where` can give as its `group`. */
export function groupsOf(shape: Shape): string[] {
  if (shape.kind === 'mesh') return [...shape.mesh.groups.keys()];
  if (shape.kind === 'outline') return shape.pieces.flatMap((piece) => piece.name ?? []);
  if (shape.kind === 'prism') return groupsOf(shape.section);
  return 'parts' in shape ? shape.parts.flatMap(groupsOf) : [];
}
