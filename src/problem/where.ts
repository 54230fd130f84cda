import { CELLS } from '../formats/mesh-builder.ts';
import { quote } from '../formats/text.ts';
import type { MeshFile } from '../formats/types.ts';
import { pointOf } from '../geometry/select.ts';
import type { Locus, Range, Where } from '../geometry/types.ts';
import { AXES, type Entry, type Value } from './entry.ts';
import type { WhereInput } from './schema-geometry.ts';
import type { GridInput } from './schema.ts';
import { readCylinder, readPath, readRound, readSegment } from './shapes.ts';

type WhereEntry = Entry<WhereInput | undefined>;

/** One number, or [from, to]. */
export function readRange(entry: Entry<Value | Value[] | undefined>): Range {
  if (!Array.isArray(entry.value)) return [(entry as Entry<Value>).number(), (entry as Entry<Value>).number()];
  const ends = (entry as Entry<Value[]>).items().map((item) => item.number());
  if (ends.length !== 2) entry.fail(`a range has two ends, not ${ends.length}`, 'Give [from, to].');
  const [from, to] = ends;
  return from <= to
    ? [from, to]
    : entry.fail(`the range runs backwards, from ${from} to ${to}`, `Write [${to}, ${from}].`);
}

export function readRanges(entry: WhereEntry): Where['ranges'] {
  if (Object.keys(entry.value ?? {}).length === 0) entry.fail('it picks nothing', 'Say where, as in { x: [0, 1] }.');
  if (entry.context.dimension === 2) entry.forbid(['z'], 'is not an axis of a plane model', 'Use x and y: y is up.');
  const [x, y, z] = AXES.map((axis) => (entry.get(axis).given ? readRange(entry.get(axis)) : undefined));
  return [x, y, z];
}

function readWall(entry: Entry<WhereInput['wall']>, grid: Entry<GridInput | undefined>): Locus {
  const wall = entry.value ?? '';
  const axis = 'xyz'.indexOf(wall[0]);
  const side = wall.endsWith('min') ? 'min' : 'max';
  if (axis >= entry.context.dimension) entry.fail('a plane model has no wall across z', 'Use a wall in x or y.');
  if (!grid.get(side).given)
    entry.fail(`the grid has no "${side}" to place the wall ${wall}`, `Add "${side}" to the grid.`);
  return { kind: 'wall', axis, side, at: grid.get(side).point()[axis] };
}

/** The nodes of a group that has a lower dimension than the model, as a key. Empty for a group of its elements. */
function placeKey({ groups, cells }: MeshFile, name: string, dimension: number): string {
  const { nodes = [], cells: members = [] } = groups.get(name) ?? {};
  const lesser = members.flatMap((cell) => (CELLS[cells[cell].type].dimension < dimension ? cells[cell].nodes : []));
  return Int32Array.from(new Set([...nodes, ...lesser]))
    .sort()
    .join();
}

/** Groups of different kinds may share a name by design, but they share a number by chance. */
function readGroup(entry: Entry<string | undefined>): string {
  const name = entry.value ?? '';
  const { meshes = [], dimension } = entry.context;
  for (const mesh of meshes) {
    const group = mesh.groups.get(name);
    if (!group) continue;
    // The file may spell it in another letter case.
    mesh.groups.set(name, group);
    const keys = group.kinds?.map((kind) => placeKey(mesh, kind, dimension)) ?? [];
    const places = group.kinds?.filter((_, i) => keys[i]).map(quote) ?? [];
    if (places.length === 1) entry.note(`of the groups ${quote(name)} in ${mesh.file}, ${places[0]} is taken`);
    if (new Set(keys.filter(Boolean)).size < 2) continue;
    const reason = `${quote(name)} is ambiguous in ${mesh.file}`;
    const alone = meshes.every(({ file, groups }) => file === mesh.file || !groups.has(name));
    if (/^\d+$/.test(name) && alone) entry.fail(reason, `Write ${places.join(' or ')}.`);
    entry.warn(`${reason}, and all its groups are taken: to pick one, write ${places.join(' or ')}`);
  }
  return name;
}

function readLocus(entry: WhereEntry, grid: Entry<GridInput | undefined>): Locus | undefined {
  const { dimension } = entry.context;
  if (dimension === 2) entry.forbid(['sphere', 'cylinder'], 'needs "model: 3d"', 'Use "circle".');
  const kind = entry.anyOf(['line', 'circle', 'sphere', 'cylinder', 'spline', 'plane', 'group', 'wall']);
  switch (kind) {
    case 'line':
      return { kind, ...readSegment(entry.get(kind), dimension) };
    case 'circle':
    case 'sphere':
      return { kind, ...readRound(entry.get(kind), dimension) };
    case 'cylinder':
      return { kind, ...readCylinder(entry.get(kind)) };
    case 'spline':
      return { kind, through: readPath(entry.get(kind), dimension) };
    case 'plane':
      return { kind, point: entry.get(kind).get('point').point(), normal: entry.get(kind).get('normal').direction() };
    case 'group':
      return { kind, name: readGroup(entry.get(kind)) };
    case 'wall':
      return readWall(entry.get(kind), grid);
    default:
      return undefined;
  }
}

export function readWhere(entry: WhereEntry, grid: Entry<GridInput | undefined>): Where {
  const where = { ranges: readRanges(entry), locus: readLocus(entry, grid), place: entry.place };
  if (where.locus && where.locus.kind !== 'wall' && pointOf(where, entry.context.dimension)) {
    entry.forbid([where.locus.kind], 'has no use where every coordinate is fixed', 'Remove it, or give a range.');
  }
  return where;
}
