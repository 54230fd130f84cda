import { ELEMENTS } from '../../src/geometry/mesh/elements.ts';
import { structuredMesh } from '../../src/geometry/mesh/structured.ts';
import type { Dimension, Point } from '../../src/geometry/types.ts';
import { BASES } from '../../src/spaces/grid/bases.ts';
import { merge, type Draft } from './run.ts';

type Element = keyof typeof ELEMENTS;

/** One way to divide the body "block", which fills the unit square or cube. */
export interface Division {
  name: string;
  dimensions: Dimension[];
  degree: number;
  points: boolean;
  /** With about `cells` cells or elements along each side. */
  draft(cells: number, dimension: Dimension): Draft;
}

export const MODELS = ['plane-strain', 'plane-stress', 'axisymmetric', '3d'] as const;

export function dimensionOf(model: string): Dimension {
  return model === '3d' ? 3 : 2;
}

const GMSH_TYPES: Partial<Record<Element, number>> = { tri3: 2, tri6: 9, tet4: 4, tet10: 11 };

/** A Gmsh file of simplices that fill a square or cube. */
export function simplexMesh(element: Element, cells: number, low = 0, high = 1): string {
  const { dimension, nodeCount } = ELEMENTS[element];
  const corner = (x: number): Point => [x, x, dimension === 3 ? x : 0];
  const box = { kind: 'box', min: corner(low), max: corner(high), place: {} } as const;
  const { nodes, types, connectivity } = structuredMesh(box, dimension, element, each(dimension, cells), undefined, {});
  const nodeLines = Array.from({ length: nodes.length / 3 }, (_, i) => [i + 1, ...nodes.subarray(3 * i, 3 * i + 3)]);
  const elementLines = types.map((_, i) => {
    const own = Array.from(connectivity.subarray(nodeCount * i, nodeCount * (i + 1)), (node) => node + 1);
    if (element === 'tet10') own.push(...own.splice(8, 1));
    return [i + 1, GMSH_TYPES[element], 0, ...own];
  });
  const section = (name: string, lines: unknown[][]): string =>
    `$${name}\n${lines.length}\n${lines.map((line) => line.join(' ')).join('\n')}\n$End${name}\n`;
  return `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${section('Nodes', nodeLines)}${section('Elements', elementLines)}`;
}

export function each<Value>(dimension: number, value: Value): Value[] {
  return new Array<Value>(dimension).fill(value);
}

function block(dimension: Dimension, body: Draft, rest: Draft = {}): Draft {
  const shape = { box: [each(dimension, 0), each(dimension, 1)] };
  return merge({ bodies: { block: { material: 'solid', shape, ...body } } }, rest);
}

/** Every side of the block cuts cells. */
function lattice(name: string, degree: number, grid: (cell: number) => Draft): Division {
  const draft = (cells: number, dimension: Dimension): Draft => {
    const origin = [0.3, 0.55, 0.4].slice(0, dimension).map((share) => share / cells);
    return block(dimension, {}, { grid: { cell: 1 / cells, origin, ...grid(1 / cells) } });
  };
  return { name, degree, dimensions: [2, 3], points: true, draft };
}

function background(element: Element): Division {
  const draft = (cells: number, dimension: Dimension): Draft => {
    const mesh = simplexMesh(element, Math.ceil((cells + 1) / ELEMENTS[element].degree), -0.3 / cells, 1 + 0.7 / cells);
    return block(dimension, {}, { grid: { mesh: 'grid.msh' }, files: { 'grid.msh': mesh } });
  };
  return { name: `mesh of ${element}`, degree: 1, dimensions: [ELEMENTS[element].dimension], points: true, draft };
}

function elements(element: Element): Division {
  const { degree, dimension } = ELEMENTS[element];
  const draft = (cells: number, axes: Dimension): Draft =>
    block(axes, { method: 'fem', element, divisions: each(axes, cells) });
  return { name: element, degree, dimensions: [dimension], points: false, draft };
}

export const DIVISIONS: Division[] = [
  ...Object.entries(BASES).map(([basis, { degree }]) => lattice(basis, degree, () => ({ basis }))),
  lattice('refine', 2, (cell) => ({ refine: { where: { x: [0, 0.25] }, cell: 0.7 * cell } })),
  ...(['tri3', 'tri6', 'tet4', 'tet10'] as const).map(background),
  ...(Object.keys(ELEMENTS) as Element[]).map(elements),
];

/** The block, divided in the named way, in a model. */
export function divided(name: string, cells: number, model = 'plane-strain'): Draft {
  const division = DIVISIONS.find((other) => other.name === name);
  if (!division) throw new Error(`no division is called ${name}`);
  return merge({ model }, division.draft(cells, dimensionOf(model)));
}

/** Keys of the block, and of its material. */
export function withBody(block: Draft, solid: Draft = {}): Draft {
  return { bodies: { block }, materials: { solid } };
}

/** Supports that hold the sides through the origin along their normals. */
export function rollers(model = 'plane-strain'): Draft {
  const axes = model === 'axisymmetric' ? ['y'] : ['x', 'y', 'z'].slice(0, dimensionOf(model));
  return Object.fromEntries(axes.map((axis) => [`${axis}0`, { where: { [axis]: 0 }, displacement: { [axis]: 0 } }]));
}

export function staged(conditions: Draft, stage: Draft = {}): Draft {
  return { stages: [{ name: 'load', conditions, ...stage }] };
}
