import { InputError, type Place } from '../../errors.ts';
import { CELLS } from '../../formats/mesh-builder.ts';
import type { ElementName, MeshCell, MeshFile } from '../../formats/types.ts';
import type { Dimension } from '../types.ts';
import { buildBoundary } from './boundary.ts';
import { ElementMap } from './element-map.ts';
import { ELEMENTS } from './elements.ts';
import { resolveGroups } from './groups.ts';
import { outerFaces } from './outer-faces.ts';
import type { MeshElements, SolidMesh } from './types.ts';

/** A plane mesh may stray from its plane by this share of its size, as files keep few digits. */
const FLATNESS = 1e-6;
const COLLAPSED = 'Check its nodes, or replace it by triangles or tetrahedra.';

/** The file's elements of the model's dimension, or those of one group. Lesser elements and sets name its boundary. */
export function solidMeshFromFile(
  file: MeshFile,
  dimension: Dimension,
  group: string | undefined,
  place: Place,
): SolidMesh {
  const chosen = chooseCells(file, dimension, group, place);
  const cells = chosen.map((index) => withoutRepeatedNode(file.cells[index], file.file));

  const nodeOf = new Int32Array(file.nodes.length / 3).fill(-1);
  for (const cell of cells) for (const node of cell.nodes) nodeOf[node] = 0;
  let used = 0;
  for (let node = 0; node < nodeOf.length; node++) if (nodeOf[node] === 0) nodeOf[node] = used++;
  const nodes = new Float64Array(3 * used);
  for (let i = 0; i < file.nodes.length; i++) {
    const node = nodeOf[Math.floor(i / 3)];
    if (node >= 0) nodes[3 * node + (i % 3)] = file.nodes[i];
  }
  if (dimension === 2) flatten(nodes, file, place);

  const start = new Int32Array(cells.length + 1);
  cells.forEach((cell, element) => (start[element + 1] = start[element] + cell.nodes.length));
  const connectivity = new Int32Array(start[cells.length]);
  const types = cells.map((cell) => ELEMENTS[cell.type as ElementName]);
  const mesh: MeshElements = { dimension, nodes, types, start, connectivity };
  const map = new ElementMap();
  cells.forEach((cell, element) => {
    cell.nodes.forEach((node, i) => (connectivity[start[element] + i] = nodeOf[node]));
    const orientation = map.orientation(mesh, element);
    if (orientation === 0) {
      throw new InputError(
        `element ${cell.label} (${cell.type}) is tangled or flat: its Jacobian does not keep one sign`,
        'Check the order and the positions of its nodes, or mesh that part again with smaller elements.',
        { file: file.file, line: cell.line },
      );
    }
    if (orientation < 0)
      types[element].mirror.forEach((from, i) => (connectivity[start[element] + i] = nodeOf[cell.nodes[from]]));
  });

  const outer = outerFaces(mesh, (kind, element, other) => {
    const describe = ({ label, type, line }: MeshCell): string =>
      `element ${label} (${type}${line ? `, line ${line}` : ''})`;
    const pair = `${describe(cells[element])} and ${describe(cells[other])}`;
    const at = { file: file.file, line: cells[element].line };
    throw kind === 'overlap'
      ? new InputError(
          `the mesh is tangled: ${pair} overlap`,
          'Remove a repeated element, or move back the node that folds one over.',
          at,
        )
      : new InputError(
          `${pair} meet on a side but do not share all its nodes`,
          'Give neighbours the same order and the same kind of face.',
          at,
        );
  });
  const { nodeGroups, faceGroups } = resolveGroups(file, mesh, outer, nodeOf, chosen);
  const boundary = buildBoundary(mesh, outer, faceGroups);
  const shrunk = boundary.normals.findIndex(Number.isNaN);
  if (shrunk >= 0) {
    const { label, type, line } = cells[boundary.hosts[Math.floor(shrunk / (3 * dimension))]];
    throw new InputError(`element ${label} (${type}) has a collapsed side`, COLLAPSED, { file: file.file, line });
  }
  return { ...mesh, nodeGroups, boundary };
}

function chooseCells(file: MeshFile, dimension: Dimension, group: string | undefined, place: Place): number[] {
  const dimensionOf = (cell: number): number => CELLS[file.cells[cell].type].dimension;
  const candidates = group === undefined ? [...file.cells.keys()] : (file.groups.get(group)?.cells ?? []);
  const higher = candidates.find((cell) => dimensionOf(cell) > dimension);
  if (higher !== undefined) {
    throw new InputError(
      `${file.file} holds ${file.cells[higher].type} elements, but the model is plane`,
      'Use model: 3d, or a mesh of triangles or quadrilaterals.',
      place,
    );
  }
  const chosen = candidates.filter((cell) => dimensionOf(cell) === dimension);
  if (chosen.length > 0) return chosen.sort((a, b) => a - b);

  const wanted = dimension === 2 ? 'triangles or quadrilaterals' : 'tetrahedra or bricks';
  if (!file.cells.some((_, cell) => dimensionOf(cell) === dimension)) {
    const kind = dimension === 2 ? 'Surface' : 'Volume';
    throw new InputError(
      `${file.file} holds no ${wanted}, which a ${dimension}D model needs`,
      `Check the model. Once any physical group exists, Gmsh saves only what is in one, so add a Physical ${kind}.`,
      place,
    );
  }
  const names = [...file.groups]
    .filter(([, { cells }]) => cells.some((cell) => dimensionOf(cell) === dimension))
    .map(([name]) => name);
  throw new InputError(
    file.groups.has(group ?? '')
      ? `group "${group}" of ${file.file} holds no ${wanted}`
      : `${file.file} has no group "${group}"`,
    names.length > 0 ? `Use one of: ${names.join(', ')}.` : 'Leave out group to use the whole mesh.',
    place,
  );
}

/** Older programs write a triangle as a quadrilateral with one corner twice. */
function withoutRepeatedNode(cell: MeshCell, file: string): MeshCell {
  if (cell.nodes.every((node, i) => cell.nodes.indexOf(node) === i)) return cell;
  const corners = cell.nodes.filter((node, i) => node !== cell.nodes[(i + 1) % cell.nodes.length]);
  if (cell.type === 'quad4' && corners.length === 3) return { ...cell, type: 'tri3', nodes: corners };
  throw new InputError(`element ${cell.label} (${cell.type}) names one node twice`, COLLAPSED, {
    file,
    line: cell.line,
  });
}

function flatten(nodes: Float64Array, { file, rounding = 0 }: MeshFile, place: Place): void {
  const reach = [0, 0, 0];
  nodes.forEach((x, i) => (reach[i % 3] = Math.max(reach[i % 3], Math.abs(x - nodes[i % 3]))));
  if (reach[2] > FLATNESS * Math.max(reach[0], reach[1]) + 2 * rounding) {
    throw new InputError(
      `the nodes of ${file} differ in z, but the model is plane`,
      'Draw a plane mesh in x and y.',
      place,
    );
  }
  for (let i = 2; i < nodes.length; i += 3) nodes[i] = 0;
}
