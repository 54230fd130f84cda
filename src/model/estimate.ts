import { areaNormal, cornersOf, facetCount } from '../geometry/facets.ts';
import { ELEMENTS } from '../geometry/mesh/elements.ts';
import type { ReferenceElement } from '../geometry/mesh/types.ts';
import { seedLattice } from '../geometry/seed.ts';
import { buildSolid, shapeBounds } from '../geometry/solid.ts';
import type { Dimension, Shape } from '../geometry/types.ts';
import { boundsOf, distance } from '../geometry/vector.ts';
import { sumOf } from '../math/arrays.ts';
import type { BodySpec, Problem } from '../problem/types.ts';
import { createBackground } from '../spaces/grid/grid.ts';
import { Lattice } from '../spaces/grid/lattice.ts';
import { BYTES_PER_SITE } from './size.ts';

export interface Estimate {
  points: number;
  elements: number;
  unknowns: number;
  sites: number;
  /** Of the matrix. */
  entries: number;
  /** What the sites hold. */
  siteBytes: number;
}

interface Counts {
  elements: number;
  sites: number;
  nodes: number;
  /** The nodes that one node is coupled to. */
  couplings: number;
}

/** Curves are drawn, and a refined grid is sampled, as for so many cells across the body. */
const ROUGH_CELLS = 20;

const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);
const product = (values: number[]): number => values.reduce((a, b) => a * b, 1);

/**
 * The size of a model from its shapes and cells alone, at a cost that does not grow with it. Bodies on the grid of a
 * mesh file are not counted. With `filled`, each body of points is taken to fill the box round it, which is quicker.
 */
export async function estimateSize(problem: Problem, filled = false): Promise<Estimate> {
  const { dimension } = problem;
  const total: Estimate = { points: 0, elements: 0, unknowns: 0, sites: 0, entries: 0, siteBytes: 0 };
  for (const spec of problem.bodies) {
    const counts =
      spec.method === 'mpm' ? await onGrid(problem, spec, filled) : spec.method === 'fem' && onMesh(spec, dimension);
    if (!counts) continue;
    const perNode = dimension + Number(hasPressure(problem, spec));
    total.points += spec.method === 'mpm' ? counts.sites : 0;
    total.elements += counts.elements;
    total.sites += counts.sites;
    total.unknowns += perNode * counts.nodes;
    total.entries += perNode ** 2 * counts.nodes * counts.couplings;
    total.siteBytes += counts.sites * BYTES_PER_SITE;
  }
  return total;
}

function hasPressure({ model }: Problem, { formulation, porous, material }: BodySpec): boolean {
  if (porous || formulation) return porous || formulation === 'u-p';
  const nu = material?.numbers.get('nu');
  const origin = { x: 0, y: 0, z: 0, t: 0, nx: 0, ny: 0, nz: 0, ep: 0 };
  return model !== 'plane-stress' && nu?.uses.size === 0 && nu.at(origin) === 0.5;
}

async function onGrid({ dimension, grid }: Problem, spec: BodySpec, filled: boolean): Promise<Counts | undefined> {
  const { shape, points = 3 } = spec;
  if (!grid?.cell) return undefined;
  const { min, max } = shape.kind === 'points' ? boundsOf(shape.points.positions) : shapeBounds(shape, dimension);
  const lattice = createBackground(grid, dimension, min);
  if (!(lattice instanceof Lattice)) return undefined;
  const { axes, degree } = lattice;
  /** A coordinate, counted in cells. */
  const inCells = (x: number, i: number): number => {
    const index = axes[i].indexAt(x);
    return index + (x - axes[i].line(index)) / axes[i].width(index);
  };
  const spans = axes.map((_, i) => inCells(max[i], i) - inCells(min[i], i));
  const nodesPerSite = (degree + 1) ** dimension;
  const stencil = { elements: 0, couplings: (2 * degree + 1) ** dimension };
  const nodes = product(spans.map((span) => span + degree));
  if (shape.kind === 'points') {
    const sites = shape.points.positions.length / 3;
    return { ...stencil, sites, nodes: Math.min(nodes, sites * nodesPerSite) };
  }
  if (filled || shape.kind === 'box')
    return { ...stencil, nodes, sites: product(spans.map((span) => Math.max(1, span * points))) };

  // The body's volume in cells, and its shadows on their sides, which count the cut cells and the nodes beyond.
  const solid = await buildSolid(shape, dimension, () => distance(min, max) / ROUGH_CELLS);
  const { facets } = solid;
  const corners = facets.corners.map((x, i) => (i % 3 < dimension ? inCells(x, i % 3) : 0));
  const marks = axes.map((axis, i) => {
    const [first, count] = [axis.indexAt(min[i]) - 1, axis.uniform ? 1 : ROUGH_CELLS];
    return Array.from({ length: count + 1 }, (_, mark) => first + mark * Math.ceil((spans[i] + 3) / count));
  });
  const lines = marks.map((indices, i) => Float64Array.from(indices, (index) => axes[i].line(index)));
  const blocks = seedLattice(solid, lines);
  const cells = sumOf(
    blocks.volumes.map((volume, block) =>
      lines.reduce((count, at, i) => {
        const mark = blocks.cells[3 * block + i];
        return (count * (marks[i][1] - marks[i][0])) / (at[mark + 1] - at[mark]);
      }, volume),
    ),
  );
  let shadows = 0;
  for (let facet = 0; facet < facetCount(facets); facet++)
    shadows += sum(areaNormal(cornersOf(facets, facet, corners)).map(Math.abs)) / (2 * (dimension - 1));
  return { ...stencil, sites: (cells + shadows / points) * points ** dimension, nodes: cells + (degree + 1) * shadows };
}

function onMesh({ shape, element, divisions }: BodySpec, dimension: Dimension): Counts | undefined {
  if (shape.kind === 'mesh') return onMeshFile(shape, dimension);
  if (!element || !divisions) return undefined;
  const type = ELEMENTS[element];
  const corners = product(divisions.map((count) => count + 1));
  const isSerendipity = !type.simplex && type.nodeCount < (type.degree + 1) ** dimension;
  const nodes = isSerendipity
    ? corners * (1 + sum(divisions.map((count) => count / (count + 1))))
    : product(divisions.map((count) => type.degree * count + 1));
  return countsOf(type, product(divisions) * (type.simplex ? 4 * dimension - 6 : 1), nodes);
}

function onMeshFile({ mesh, group }: Extract<Shape, { kind: 'mesh' }>, dimension: Dimension): Counts | undefined {
  const types: Partial<Record<string, ReferenceElement>> = ELEMENTS;
  const listed = group === undefined ? mesh.cells : (mesh.groups.get(group)?.cells ?? []).map((i) => mesh.cells[i]);
  const cells = listed.filter(({ type }) => types[type]?.dimension === dimension);
  const type = types[cells[cells.length >> 1]?.type];
  return type && countsOf(type, cells.length, new Set(cells.flatMap(({ nodes }) => nodes)).size);
}

function countsOf({ nodeCount, rule }: ReferenceElement, elements: number, nodes: number): Counts {
  // The elements round a node share about half of their nodes.
  const couplings = (elements * nodeCount ** 2) / nodes / 2;
  return { elements, sites: elements * rule.weights.length, nodes, couplings };
}
