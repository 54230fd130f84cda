import { createPatches, forEachSite, groupSites, type Patches } from '../../spaces/patches.ts';

/** A shape function below this is zero but for rounding, as those of an element's other nodes are on a face. */
const ROUNDING = 1e-10;

/**
 * The gap between two sides of a joint, averaged with each shape function of the leading side in turn.
 * That gives as many constraints as that side can meet, where a constraint at every site would lock both.
 */
export interface Mortar {
  /** Per mean: the leading side's node, and the area that it stands for. */
  nodes: number[];
  areas: number[];
  /** One site for each mean. The second's shape functions are negated, so that the two sum to the gap. */
  sides: [Patches, Patches];
}

interface Entry {
  site: number;
  value: number;
}

/** Both `sides` have the same sites, grouped in any way. */
export function mortarOf(sides: readonly [Patches, Patches], leader: 0 | 1, areas: readonly number[]): Mortar {
  const supports = new Map<number, Entry[]>();
  const leading = sides[leader];
  forEachSite(leading, (site, table, first, count) => {
    for (let a = 0; a < count; a++) {
      const value = leading.shapes[table + a];
      if (Math.abs(value) < ROUNDING || !(areas[site] > 0)) continue;
      const node = leading.nodes[first + a];
      const entries = supports.get(node) ?? [];
      supports.set(node, entries);
      entries.push({ site, value: value * areas[site] });
    }
  });
  const weights = [...supports.values()];
  // Quadratic shape functions change sign, and may have no integral.
  const norms = weights.map((entries) => entries.reduce((sum, { value }) => sum + Math.abs(value), 0));
  return {
    nodes: [...supports.keys()],
    areas: norms,
    sides: [averaged(sides[0], weights, norms, 1), averaged(sides[1], weights, norms, -1)],
  };
}

function averaged(patches: Patches, weights: Entry[][], norms: number[], sign: number): Patches {
  const [tables, firsts, counts] = [0, 1, 2].map(() => new Int32Array(patches.sites.length));
  forEachSite(patches, (site, table, first, count) => {
    tables[site] = table;
    firsts[site] = first;
    counts[site] = count;
  });
  const nodeCount = patches.nodes.reduce((most, node) => Math.max(most, node + 1), 0);
  const sums = new Float64Array(nodeCount);
  const seenBy = new Int32Array(nodeCount).fill(-1);
  const values: number[] = [];
  const means = createPatches(groupSites(weights.length, Number), 1, (mean) => {
    const nodes: number[] = [];
    for (const { site, value } of weights[mean]) {
      for (let a = 0; a < counts[site]; a++) {
        const shape = patches.shapes[tables[site] + a];
        const node = patches.nodes[firsts[site] + a];
        if (Math.abs(shape) < ROUNDING) continue;
        if (seenBy[node] !== mean) sums[nodes[nodes.push(node) - 1]] = 0;
        seenBy[node] = mean;
        sums[node] += value * shape;
      }
    }
    for (const node of nodes) values.push((sign * sums[node]) / norms[mean]);
    return nodes;
  });
  means.shapes.set(values);
  return means;
}
