import { polynomialRemover } from '../../math/polynomial-fit.ts';
import { createPatches } from '../patches.ts';
import type { Ghost, Space } from '../space.ts';
import type { Background } from './background.ts';
import type { Content, Cover } from './cover.ts';

const STRENGTH = 0.01;
/** The share of that strength which every boundary cell gets. Points that stay put need less. */
const FLOOR = { moving: 0.1, fixed: 0.001 };
/** For a nearly empty cell with no neighbour across a face: just enough to give every node some stiffness. */
const LAST_RESORT = 1e-6;
/** The inertia that lone points have against turning and stretching, as a share of their mass. */
const SPRAY = 0.01;

interface Difference {
  nodes: number[];
  /** One row for each site. */
  factors: ArrayLike<number>;
  volume: number;
  size: number;
  content: Content;
}

/** The jumps across the faces of boundary cells that the ghost penalty acts on (Burman 2010). */
export function ghostOf(
  space: Space,
  background: Background,
  covers: readonly Cover[],
  numberOf: (node: number) => number,
): Ghost {
  const { frame, fixed } = space;
  const contents = mergeContents(covers);
  const fillOf = (cell: number): number => (contents.get(cell)?.volume ?? 0) / background.volume(cell);
  const emptiness = (fill: number): number => Math.max(0, 1 - fill / 0.5) ** 2;
  // Where the background mesh ends, the body may end with it and nothing is cut.
  const isBoundary = (cell: number): boolean =>
    fillOf(cell) < 0.5 || background.neighbours(cell).some((other) => !Number.isNaN(other) && !contents.has(other));
  const boundary = new Set([...contents.keys()].filter(isBoundary));
  const differences: Difference[] = [];
  const spray: Difference[] = [];
  const byFirstNode = [0, 1, 2].map(() => new Map<number, Difference>());
  for (const [cell, content] of contents) {
    if (!boundary.has(cell)) continue;
    const nodes = background.nodesOf(cell);
    const size = background.volume(cell) ** (1 / frame.dimension);
    const radius = (background.nodePosition(nodes[0])[0] + background.nodePosition(nodes[nodes.length - 1])[0]) / 2;
    const volume = background.volume(cell) * frame.breadth(Math.max(radius, size / 2));
    background.neighbours(cell).forEach((other, face) => {
      if (!contents.has(other) || (boundary.has(other) && other < cell)) return;
      const strength =
        STRENGTH * (emptiness(Math.min(fillOf(cell), fillOf(other))) + (fixed ? FLOOR.fixed : FLOOR.moving));
      for (const { direction, nodes, factors, share, size } of background.stencils(cell, face)) {
        const twin = Number.isNaN(direction) ? undefined : byFirstNode[direction].get(nodes[0]);
        const difference = twin ?? { nodes, factors, volume: 0, size, content };
        difference.volume += strength * share * volume;
        if (twin) continue;
        differences.push(difference);
        if (!Number.isNaN(direction)) byFirstNode[direction].set(nodes[0], difference);
      }
    });
    // Across a layer one cell thick no face has a jump, and a high degree has more modes than the points can see.
    const isLayer = (other: number, face: number, all: number[]): boolean =>
      !contents.has(other) && !contents.has(all[face ^ 1]);
    if (background.degree > 2 && background.neighbours(cell).some(isLayer)) {
      const places = nodes.map((node) => background.nodePosition(node));
      const share = (STRENGTH * FLOOR.moving * volume) / nodes.length;
      differences.push({ nodes, factors: polynomialRemover(places, 2), volume: share, size, content });
    }
    const isHeld = background.neighbours(cell).some((other) => contents.has(other) && fillOf(other) >= 0.5);
    if (fillOf(cell) >= 0.5 || isHeld || background.simplices) continue;
    const positions = nodes.map((node) => background.nodePosition(node));
    differences.push({ nodes, factors: polynomialRemover(positions, 1), volume: LAST_RESORT * volume, size, content });
    if (
      fixed ||
      background.around(background.nearestIn(cell, positions[nodes.length >> 1])).some((other) => fillOf(other) >= 0.5)
    )
      continue;
    spray.push({
      nodes,
      factors: polynomialRemover(positions, 0),
      volume: (SPRAY * volume * fillOf(cell)) / nodes.length,
      size,
      content,
    });
  }
  return { ...tabulate(space, differences, numberOf), spray: tabulate(space, spray, numberOf) };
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

function tabulate({ frame, backend }: Space, differences: Difference[], numberOf: (node: number) => number): Ghost {
  const siteStart = new Int32Array(differences.length + 1);
  const owners = differences.flatMap((difference, patch) => {
    const rows = difference.factors.length / difference.nodes.length;
    siteStart[patch + 1] = siteStart[patch] + rows;
    return new Array<Difference>(rows).fill(difference);
  });
  const grouping = { count: differences.length, siteStart, sites: Int32Array.from(owners.keys()) };
  const patches = createPatches(grouping, 1, (patch) => differences[patch].nodes.map(numberOf));
  differences.forEach(({ factors }, patch) => patches.shapes.set(factors, patches.shapeStart[patch]));
  return {
    patches: patches.with({ tables: backend.tables, dimension: frame.dimension, rows: patches.shapes }),
    volume: owners.map(({ volume }) => volume),
    size: owners.map(({ size }) => size),
    shear: owners.map(({ content }) => content.shear / content.volume),
    density: owners.map(({ content }) => content.density / content.volume),
  };
}
