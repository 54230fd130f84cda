import { InputError } from '../errors.ts';
import type { ShapeTable } from '../linear/types.ts';

export type Patches = ShapeTable;
export type Grouping = Pick<Patches, 'count' | 'siteStart' | 'sites'>;

/** Gathers the sites of equal key, in the order in which the keys first appear. */
export function groupSites(count: number, keyOf: (site: number) => number): Grouping & { keys: number[] } {
  const groupOfKey = new Map<number, number>();
  const groups = new Int32Array(count);
  const sizes: number[] = [];
  for (let site = 0, lastKey = NaN, group = 0; site < count; site++) {
    const key = keyOf(site);
    if (key !== lastKey) {
      group = groupOfKey.get(key) ?? sizes.push(0) - 1;
      groupOfKey.set(key, group);
      lastKey = key;
    }
    groups[site] = group;
    sizes[group]++;
  }
  const siteStart = new Int32Array(sizes.length + 1);
  sizes.forEach((size, group) => (siteStart[group + 1] = siteStart[group] + size));
  const next = siteStart.slice();
  const sites = new Int32Array(count);
  for (let site = 0; site < count; site++) sites[next[groups[site]]++] = site;
  return { count: sizes.length, siteStart, sites, keys: [...groupOfKey.keys()] };
}

/** Patches whose shape tables are still zero. */
export function createPatches(
  grouping: Grouping,
  slots: number,
  nodesOf: (patch: number) => ArrayLike<number>,
): Patches {
  const { count, siteStart, sites } = grouping;
  const nodeStart = new Int32Array(count + 1);
  const shapeStart = new Int32Array(count + 1);
  const nodes: number[] = [];
  let maxSites = 0;
  let maxNodes = 0;
  for (let patch = 0; patch < count; patch++) {
    const list = nodesOf(patch);
    const siteCount = siteStart[patch + 1] - siteStart[patch];
    for (let i = 0; i < list.length; i++) nodes.push(list[i]);
    nodeStart[patch + 1] = nodes.length;
    shapeStart[patch + 1] = checkedLength(shapeStart[patch] + siteCount * slots * list.length);
    maxSites = Math.max(maxSites, siteCount);
    maxNodes = Math.max(maxNodes, list.length);
  }
  const shapes = new Float64Array(shapeStart[count]);
  return {
    count,
    slots,
    siteStart,
    sites,
    nodeStart,
    nodes: Int32Array.from(nodes),
    shapeStart,
    shapes,
    maxSites,
    maxNodes,
  };
}

/** Tables are indexed by 32-bit integers, which is much faster than by doubles. */
export function checkedLength(length: number): number {
  if (length < 2 ** 31) return length;
  throw new InputError('a table of one body would take over 16 GB', 'Use a coarser grid or mesh, or fewer `points`.');
}

/** The same sites with one node each, whose shape function is 1. */
export function constantPatches(grouping: Grouping, nodeOf: (patch: number) => number): Patches {
  const patches = createPatches(grouping, 1, (patch) => [nodeOf(patch)]);
  patches.shapes.fill(1);
  return patches;
}

/** The same patches with one row: a function of the value of each shape function. */
export function mapValues(patches: Patches, map: (value: number) => number): Patches {
  const { slots, shapes } = patches;
  const mapped = new Float64Array(shapes.length / slots);
  let next = 0;
  forEachSite(patches, (_site, table, _first, count) => {
    for (let a = 0; a < count; a++) mapped[next++] = map(shapes[table + a]);
  });
  return { ...patches, slots: 1, shapes: mapped, shapeStart: patches.shapeStart.map((start) => start / slots) };
}

export function nodesOfPatch(patches: Patches, patch: number): Int32Array {
  return patches.nodes.subarray(patches.nodeStart[patch], patches.nodeStart[patch + 1]);
}

export function sitesOfPatch(grouping: Grouping, patch: number): Int32Array {
  return grouping.sites.subarray(grouping.siteStart[patch], grouping.siteStart[patch + 1]);
}

/** `table` is where the site's rows start in `shapes`; its `count` nodes start at `first` in `nodes`. */
export type SiteVisitor = (site: number, table: number, first: number, count: number, patch: number) => void;

export function forEachSite(patches: Patches, visit: SiteVisitor): void {
  const { siteStart, sites, nodeStart, shapeStart, slots } = patches;
  for (let patch = 0; patch < patches.count; patch++) {
    const first = nodeStart[patch];
    const count = nodeStart[patch + 1] - first;
    for (let i = siteStart[patch], table = shapeStart[patch]; i < siteStart[patch + 1]; i++, table += slots * count) {
      visit(sites[i], table, first, count, patch);
    }
  }
}

/** For each site, the node whose shape function is largest there. */
export function leadingNodes(patches: Patches): number[] {
  const { shapes, nodes } = patches;
  const leading = new Array<number>(patches.sites.length);
  forEachSite(patches, (site, table, first, count) => {
    let best = 0;
    for (let a = 1; a < count; a++) if (shapes[table + a] > shapes[table + best]) best = a;
    leading[site] = nodes[first + best];
  });
  return leading;
}

/** Values at the sites from values at the nodes, `width` numbers each. */
export function interpolate(patches: Patches, nodal: Float64Array, width: number, slot = 0): Float64Array {
  const { shapes, nodes, sites, siteStart, nodeStart, shapeStart, slots } = patches;
  const values = new Float64Array(width * sites.length);
  for (let patch = 0; patch < patches.count; patch++) {
    const first = nodeStart[patch];
    const count = nodeStart[patch + 1] - first;
    let row = shapeStart[patch] + slot * count;
    for (let k = siteStart[patch]; k < siteStart[patch + 1]; k++, row += slots * count) {
      // Three components share a pass over the row.
      for (let i = 0, to = width * sites[k]; i < width; i += 3, to += 3) {
        // prettier-ignore
        let x = 0, y = 0, z = 0;
        for (let a = 0; a < count; a++) {
          const shape = shapes[row + a];
          const at = width * nodes[first + a] + i;
          x += shape * nodal[at];
          if (i + 1 < width) y += shape * nodal[at + 1];
          if (i + 2 < width) z += shape * nodal[at + 2];
        }
        values[to] = x;
        if (i + 1 < width) values[to + 1] = y;
        if (i + 2 < width) values[to + 2] = z;
      }
    }
  }
  return values;
}

/** The transpose of `interpolate`: adds what the sites carry to `nodal`. */
export function distribute(
  patches: Patches,
  values: Float64Array,
  width: number,
  nodal: Float64Array,
  slot = 0,
): Float64Array {
  const { shapes, nodes, sites, siteStart, nodeStart, shapeStart, slots } = patches;
  for (let patch = 0; patch < patches.count; patch++) {
    const first = nodeStart[patch];
    const count = nodeStart[patch + 1] - first;
    const last = siteStart[patch + 1];
    for (let a = 0; a < count; a++) {
      for (let i = 0, to = width * nodes[first + a]; i < width; i += 3, to += 3) {
        // prettier-ignore
        let x = 0, y = 0, z = 0;
        for (let k = siteStart[patch], row = shapeStart[patch] + slot * count; k < last; k++, row += slots * count) {
          const shape = shapes[row + a];
          const at = width * sites[k] + i;
          x += shape * values[at];
          if (i + 1 < width) y += shape * values[at + 1];
          if (i + 2 < width) z += shape * values[at + 2];
        }
        nodal[to] += x;
        if (i + 1 < width) nodal[to + 1] += y;
        if (i + 2 < width) nodal[to + 2] += z;
      }
    }
  }
  return nodal;
}
