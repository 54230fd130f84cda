import { placeIn } from '../math/arrays.ts';
import { fitFactors } from '../math/polynomial-fit.ts';
import { pointAt } from '../geometry/vector.ts';
import type { Archive } from './archive.ts';
import type { Patches } from './patches.ts';

interface Nodes {
  /** Sorted. */
  ids: Float64Array;
  nodes: Float64Array;
}

/** Nodal values kept from one step to the next, while a grid gains and loses nodes. NaN marks a node with no value. */
export class NodalMemory {
  private entries = new Map<string, { ids: Float64Array; values: Float64Array }>();

  store(name: string, space: Nodes, values: Float64Array): void {
    this.entries.set(name, { ids: space.ids, values });
  }

  forget(name: string): void {
    this.entries.delete(name);
  }

  /** The stored values on the present nodes. Nodes of `patches` that are new continue their neighbours linearly. */
  recall(name: string, space: Nodes, patches: readonly Patches[]): Float64Array | undefined {
    const entry = this.entries.get(name);
    if (!entry || entry.ids.length === 0) return undefined;
    const width = entry.values.length / entry.ids.length;
    let values = entry.values.slice();
    if (entry.ids !== space.ids) {
      values = new Float64Array(width * space.ids.length).fill(NaN);
      for (let row = 0, node = -1; row < entry.ids.length; row++) {
        if (space.ids[++node] !== entry.ids[row]) node = placeIn(space.ids, entry.ids[row]);
        if (space.ids[node] !== entry.ids[row]) continue;
        for (let i = 0; i < width; i++) values[width * node + i] = entry.values[width * row + i];
      }
    }
    if (!values.includes(NaN)) return values;
    extend(values, width, space.nodes, patches);
    for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) values[i] = 0;
    return values;
  }

  archive(archive: Archive): void {
    const names = archive.restoring ? archive.names().map(decodeURIComponent) : [...this.entries.keys()];
    const none = new Float64Array(0);
    this.entries = new Map(
      names.map((name) => {
        const { ids, values } = this.entries.get(name) ?? { ids: none, values: none };
        const inner = archive.within(encodeURIComponent(name));
        return [name, { ids: inner.array('ids', ids), values: inner.array('values', values) }];
      }),
    );
  }
}

function extend(values: Float64Array, width: number, coordinates: Float64Array, all: readonly Patches[]): void {
  const isNew = (node: number): boolean => Number.isNaN(values[width * node]);
  const neighbours = new Map<number, Set<number>>();
  for (const { count, nodeStart, nodes } of all) {
    for (let patch = 0; patch < count; patch++) {
      for (let at = nodeStart[patch]; at < nodeStart[patch + 1]; at++) {
        if (!isNew(nodes[at])) continue;
        const around = neighbours.get(nodes[at]) ?? new Set();
        for (let k = nodeStart[patch]; k < nodeStart[patch + 1]; k++) if (!isNew(nodes[k])) around.add(nodes[k]);
        neighbours.set(nodes[at], around);
      }
    }
  }
  for (const [node, around] of neighbours) {
    if (around.size === 0) continue;
    const known = [...around];
    const points = known.map((other) => pointAt(coordinates, 3 * other));
    const factors = fitFactors(
      points,
      known.map(() => 1),
      pointAt(coordinates, 3 * node),
    );
    for (let i = 0; i < width; i++) {
      values[width * node + i] = known.reduce((sum, other, k) => sum + factors[k] * values[width * other + i], 0);
    }
  }
}
