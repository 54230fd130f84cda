import type { SparseSystem, UpperRows } from '../linear/types.ts';
import { gatherRows, indices } from '../math/arrays.ts';
import { tablesOf, type Patches } from './patches.ts';

/** In the order of native/mapping/nodal-matrix.cpp. */
const MASSES = ['consistent', 'lumped', 'lumped less consistent'] as const;

/** A symmetric scalar matrix on a space's nodes, which joins those that share a patch. */
export class NodalMatrix {
  private assembled?: UpperRows;

  /** It is assembled when it is first used. */
  constructor(
    readonly patches: Patches,
    private readonly assemble: (rows: number) => UpperRows,
  ) {}

  /** `scales` has one factor for each unknown of a block. */
  addTo(system: SparseSystem, blockOfNode: Int32Array, scales: readonly number[]): void {
    system.addRows(this.rows(blockOfNode.length), blockOfNode, scales);
  }

  /** Adds the product with `width` numbers per node to `out`. */
  multiply(nodal: Float64Array, width: number, out: Float64Array): Float64Array {
    return tablesOf(this.patches).multiply(this.rows(nodal.length / width), nodal, width, out);
  }

  private rows(count: number): UpperRows {
    return (this.assembled ??= this.assemble(count));
  }
}

/** The mass matrix Σ m Nₐ N_b, with any weights m of the sites. */
export function massMatrix(
  patches: Patches,
  weights: ArrayLike<number>,
  kind: (typeof MASSES)[number] = 'consistent',
): NodalMatrix {
  const given = {
    width: 1,
    values: weights instanceof Float64Array ? weights : new Float64Array(weights),
    members: () => [MASSES.indexOf(kind)],
  };
  return new NodalMatrix(patches, (rows) => tablesOf(patches).assemble('addMass', patches, given, rows));
}

/**
 * Solves with the sum of some matrices, whose diagonal is raised by a share of itself. Sides and solutions have `width`
 * numbers per node. Undefined if the matrix is singular.
 */
export function solveAtNodes(
  system: SparseSystem,
  coordinates: Float64Array,
  matrices: readonly NodalMatrix[],
  sides: readonly Float64Array[],
  width: number,
  regularisation = 0,
): Float64Array[] | undefined {
  const solutions = sides.map((side) => new Float64Array(side.length));
  let prepared: ReturnType<typeof prepare> | undefined;
  for (const [k, sums] of sides.entries()) {
    for (let i = 0; i < width; i++) {
      let first = i;
      while (sums[first] === 0) first += width;
      if (first >= sums.length) continue;
      const { nodes, empty } = (prepared ??= prepare(system, coordinates, matrices, regularisation));
      const [side, solution] = [new Float64Array(nodes.length), new Float64Array(nodes.length)];
      for (let block = 0; block < nodes.length; block++) side[block] = sums[width * nodes[block] + i];
      if (!system.solve(side, solution, empty, 1e-12).solved) return undefined;
      for (let block = 0; block < nodes.length; block++) solutions[k][width * nodes[block] + i] = solution[block];
    }
  }
  return solutions;
}

/** Gives the system one unknown for each node that the matrices use, and their sum. */
function prepare(
  system: SparseSystem,
  coordinates: Float64Array,
  matrices: readonly NodalMatrix[],
  regularisation: number,
): { nodes: number[]; empty: Uint8Array } {
  const all = matrices.map(({ patches }) => patches);
  const blockOf = new Int32Array(coordinates.length / 3).fill(-1);
  for (const { nodes } of all) for (let i = 0; i < nodes.length; i++) blockOf[nodes[i]] = 0;
  const nodes: number[] = [];
  for (let node = 0; node < blockOf.length; node++) if (blockOf[node] === 0) blockOf[node] = nodes.push(node) - 1;
  const cliqueStart = new Int32Array(all.reduce((sum, { count }) => sum + count, 1));
  const cliqueBlocks = new Int32Array(all.reduce((sum, patches) => sum + patches.nodes.length, 0));
  let clique = 0;
  for (const { nodeStart, nodes: listed } of all) {
    const first = cliqueStart[clique];
    for (let patch = 1; patch < nodeStart.length; patch++) cliqueStart[++clique] = first + nodeStart[patch];
    for (let i = 0; i < listed.length; i++) cliqueBlocks[first + i] = blockOf[listed[i]];
  }
  const [sizes, displacement] = [new Int32Array(nodes.length).fill(1), new Uint8Array(nodes.length)];
  system.setPattern({ sizes, coordinates: gatherRows(coordinates, 3, nodes), displacement, cliqueStart, cliqueBlocks });
  system.clear(true, true);
  for (const matrix of matrices) matrix.addTo(system, blockOf, [1]);
  const [values, each] = [new Float64Array(nodes.length), indices(nodes.length + 1)];
  system.readDiagonal(values);
  system.addRows({ start: each, columns: each, values }, each, [regularisation]);
  return { nodes, empty: new Uint8Array(nodes.length).map((_, block) => Number(values[block] === 0)) };
}
