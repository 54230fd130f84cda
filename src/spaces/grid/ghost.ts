import { indices, placeIn } from '../../math/arrays.ts';
import { polynomialRemover } from '../../math/polynomial-fit.ts';
import { patchesOn } from '../patches.ts';
import type { Ghost, Space } from '../space.ts';
import type { Background, Faces } from './background.ts';
import type { Content, Cover } from './cover.ts';

const STRENGTH = 0.01;
/** The share of that strength which every boundary cell gets. Points that stay put need less. */
const FLOOR = { moving: 0.1, fixed: 0.001 };
/** For a nearly empty cell with no neighbour across a face: just enough to give every node some stiffness. */
const LAST_RESORT = 1e-6;
/** The inertia that lone points have against turning and stretching, as a share of their mass. */
const SPRAY = 0.01;

/** The departure of a cell's nodal values from their best polynomial of some degree. */
interface Departure {
  cell: number;
  degree: number;
  volume: number;
}

/** The ghost penalty (Burman 2010): jumps across the faces of boundary cells, with γ = 0.01 ((1 − fill / 0.5)₊² + floor). */
export function ghostOf(space: Space, background: Background, covers: readonly Cover[]): Ghost {
  const { frame, fixed } = space;
  const contents = mergeContents(covers);
  const fillOf = (cell: number): number => (contents.get(cell)?.volume ?? 0) / background.volume(cell);
  const emptiness = (fill: number): number => Math.max(0, 1 - fill / 0.5) ** 2;
  const boundary = new Map<number, number[]>();
  for (const cell of contents.keys()) {
    const neighbours = background.neighbours(cell);
    // Where the background mesh ends, the body may end with it and nothing is cut.
    if (neighbours.some((other) => !Number.isNaN(other) && !contents.has(other)) || fillOf(cell) < 0.5)
      boundary.set(cell, neighbours);
  }
  const jumps: Faces = { cells: [], faces: [], weights: [] };
  const [loose, spray]: Departure[][] = [[], []];
  for (const [cell, neighbours] of boundary) {
    const nodes = background.nodesOf(cell);
    const size = background.volume(cell) ** (1 / frame.dimension);
    const radiusOf = (node: number): number => (frame.axisymmetric ? background.nodePosition(nodes[node])[0] : 0);
    const volume =
      background.volume(cell) * frame.breadth(Math.max(radiusOf(0) + radiusOf(nodes.length - 1), size) / 2);
    neighbours.forEach((other, face) => {
      if (!contents.has(other) || (boundary.has(other) && other < cell)) return;
      const gamma =
        STRENGTH * (emptiness(Math.min(fillOf(cell), fillOf(other))) + (fixed ? FLOOR.fixed : FLOOR.moving));
      jumps.cells.push(cell);
      jumps.faces.push(face);
      jumps.weights.push(gamma * volume);
    });
    // Across a layer one cell thick no face has a jump, and a high degree has more modes than the points can see.
    const isLayer = (other: number, face: number): boolean =>
      !contents.has(other) && !contents.has(neighbours[face ^ 1]);
    if (background.degree > 2 && neighbours.some(isLayer))
      loose.push({ cell, degree: 2, volume: (STRENGTH * FLOOR.moving * volume) / nodes.length });
    const isFull = (other: number): boolean => contents.has(other) && fillOf(other) >= 0.5;
    if (isFull(cell) || neighbours.some(isFull) || background.simplices) continue;
    loose.push({ cell, degree: 1, volume: LAST_RESORT * volume });
    const middle = background.nearestIn(cell, background.nodePosition(nodes[nodes.length >> 1]));
    if (!fixed && !background.around(middle).some(isFull))
      spray.push({ cell, degree: 0, volume: (SPRAY * volume * fillOf(cell)) / nodes.length });
  }

  /** A stencil is a patch with one site, and a departure has one for each node. */
  const tabulate = (faces: Faces, departures: Departure[]): Ghost => {
    const [listed, factors, weights, sizes, owners] = background.stencils(space, faces);
    const [volume, size, cells] = [[...weights], [...sizes], Array.from(owners, (face) => faces.cells[face])];
    const [siteStart, nodeStart] = [1, owners.length && listed.length / owners.length].map((step) =>
      indices(owners.length + departures.length + 1, step),
    );
    const more: number[] = [];
    const removers = departures.map(({ cell, degree, volume: weight }, i) => {
      const nodes = background.nodesOf(cell);
      for (const node of nodes) {
        more.push(placeIn(space.ids, node));
        volume.push(weight);
        size.push(background.volume(cell) ** (1 / frame.dimension));
        cells.push(cell);
      }
      [siteStart[owners.length + i + 1], nodeStart[owners.length + i + 1]] = [
        cells.length,
        listed.length + more.length,
      ];
      return polynomialRemover(
        nodes.map((node) => background.nodePosition(node)),
        degree,
      );
    });
    const nodes = new Int32Array(listed.length + more.length);
    nodes.set(listed);
    nodes.set(more, listed.length);
    const patches = patchesOn(
      { count: siteStart.length - 1, siteStart, sites: indices(cells.length) },
      1,
      nodes,
      nodeStart,
    );
    const rows = patches.shapes;
    rows.set(factors);
    removers.forEach((remover, i) => rows.set(remover, patches.shapeStart[owners.length + i]));
    const held = cells.flatMap((cell) => contents.get(cell) ?? []);
    return {
      patches: patches.with({ tables: space.backend.tables, dimension: frame.dimension, rows }),
      volume,
      size,
      shear: held.map((content) => content.shear / content.volume),
      density: held.map((content) => content.density / content.volume),
    };
  };
  return { ...tabulate(jumps, loose), spray: tabulate({ cells: [], faces: [], weights: [] }, spray) };
}

function mergeContents(covers: readonly Cover[]): Map<number, Content> {
  if (covers.length === 1) return covers[0].contents;
  const merged = new Map<number, Content>();
  for (const { contents } of covers) {
    for (const [cell, { volume, shear, density }] of contents) {
      const sum = merged.get(cell) ?? { volume: 0, shear: 0, density: 0 };
      merged.set(cell, { volume: sum.volume + volume, shear: sum.shear + shear, density: sum.density + density });
    }
  }
  return merged;
}
