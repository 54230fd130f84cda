import { InputError } from '../errors.ts';
import type { Recipe, Tables } from '../linear/table.ts';
import type { ShapeTable } from '../linear/types.ts';
import { indices } from '../math/arrays.ts';

export type Grouping = Pick<ShapeTable, 'count' | 'siteStart' | 'sites'>;
/** Sites by the cells that they lie in, with their positions in that order. */
export type Located = Grouping & { keys: Float64Array; places: Float64Array };
type Layout = Omit<ShapeTable, 'shapes'>;

/** A space gives its patches a recipe. Those without one have a table that starts as zeros, for their maker to fill. */
export class Patches implements ShapeTable {
  declare readonly count: number;
  declare readonly slots: number;
  declare readonly siteStart: Int32Array;
  declare readonly sites: Int32Array;
  declare readonly nodeStart: Int32Array;
  declare readonly nodes: Int32Array;
  declare readonly shapeStart: Int32Array;
  declare readonly maxSites: number;
  declare readonly maxNodes: number;
  declare readonly recipe?: Recipe;
  private table?: Float64Array;

  constructor(layout: Layout, recipe?: Recipe, table?: Float64Array) {
    Object.assign(this, layout, { recipe, table });
  }

  /** For a whole body this takes more memory than all else, so `interpolate` and `integrate` do without it. */
  get shapes(): Float64Array {
    const { shapeStart, recipe } = this;
    if (this.table) return this.table;
    if (shapeStart.some((start) => start < 0))
      throw new InputError(
        'a table of one body would take over 16 GB',
        'Use a coarser grid or mesh, or fewer `points`.',
      );
    this.table = recipe?.tables.byPatch('tabulate', this, {}, (patch) => shapeStart[patch]);
    return (this.table ??= new Float64Array(shapeStart[this.count]));
  }

  /** The same with more in its recipe. */
  with(more: Partial<Recipe>): Patches {
    return new Patches(this, { ...this.recipe, ...more } as Recipe);
  }
}

export function tablesOf({ recipe }: Patches): Tables {
  if (!recipe) throw new Error('these patches do not come from a space');
  return recipe.tables;
}

/** Gathers the sites of equal key, in the order in which the keys first appear. */
export function groupSites(count: number, keyOf: (site: number) => number): Grouping & { keys: number[] } {
  const groupOfKey = new Map<number, number>();
  const groups = new Int32Array(count);
  const sizes: number[] = [];
  for (let site = 0, lastKey = NaN, group = 0; site < count; site++) {
    const key = keyOf(site);
    if (key !== lastKey) {
      group = groupOfKey.get(key) ?? sizes.length;
      if (group === sizes.length) groupOfKey.set(key, sizes.push(0) - 1);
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

export function createPatches(
  grouping: Grouping,
  slots: number,
  nodesOf: (patch: number) => ArrayLike<number>,
): Patches {
  const nodeStart = new Int32Array(grouping.count + 1);
  const nodes: number[] = [];
  for (let patch = 0; patch < grouping.count; patch++) {
    const list = nodesOf(patch);
    for (let i = 0; i < list.length; i++) nodes.push(list[i]);
    nodeStart[patch + 1] = nodes.length;
  }
  return patchesOn(grouping, slots, new Int32Array(nodes), nodeStart);
}

/** Without `nodeStart`, all patches have equally many of the nodes. */
export function patchesOn(
  { count, siteStart, sites }: Grouping,
  slots: number,
  nodes: Int32Array,
  nodeStart = indices(count + 1, count && nodes.length / count),
): Patches {
  const shapeStart = new Int32Array(count + 1);
  let maxSites = 0;
  let maxNodes = 0;
  for (let patch = 0; patch < count; patch++) {
    const siteCount = siteStart[patch + 1] - siteStart[patch];
    const nodeCount = nodeStart[patch + 1] - nodeStart[patch];
    shapeStart[patch + 1] = shapeStart[patch] + siteCount * slots * nodeCount;
    maxSites = Math.max(maxSites, siteCount);
    maxNodes = Math.max(maxNodes, nodeCount);
  }
  return new Patches({ count, slots, siteStart, sites, nodeStart, nodes, shapeStart, maxSites, maxNodes });
}

/** The same sites with one node each, whose shape function is 1. */
export function constantPatches(grouping: Grouping, nodeOf: (patch: number) => number): Patches {
  const patches = createPatches(grouping, 1, (patch) => [nodeOf(patch)]);
  patches.shapes.fill(1);
  return patches;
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

/**
 * Σₐ Nₐ uₐ: values at the sites from `width` numbers per node, by site, row of the table and component.
 * Large values keep the digits of their slopes if they are taken `relative` to one node of each patch.
 */
export function interpolate(
  patches: Patches,
  nodal: Float64Array,
  width: number,
  slot = 0,
  slots = 1,
  relative = false,
): Float64Array {
  const members = () => [slot, slots, width, nodal, Number(relative)];
  if (patches.recipe) return patches.recipe.tables.bySite('interpolate', patches, { members }, slots * width);
  const { shapes, nodes } = patches;
  const values = new Float64Array(slots * width * patches.sites.length);
  forEachSite(patches, (site, table, first, count) => {
    for (let row = 0, to = slots * width * site; row < slots; row++, to += width)
      for (let a = 0, at = table + (slot + row) * count; a < count; a++)
        for (let i = 0; i < width; i++) values[to + i] += shapes[at + a] * nodal[width * nodes[first + a] + i];
  });
  return values;
}

/** Σ w Nₐ over each patch, for `width` weights w per site. It is a table with one site for each of those weights. */
export function integrate(patches: Patches, values: Float64Array, width: number, slot = 0, slots = 1): Float64Array {
  const startOf = (patch: number): number => width * slots * patches.nodeStart[patch];
  const members = () => [slot, slots];
  if (patches.recipe) return patches.recipe.tables.byPatch('integrate', patches, { width, values, members }, startOf);
  const { shapes } = patches;
  const sums = new Float64Array(startOf(patches.count));
  forEachSite(patches, (site, table, first, count) => {
    for (let i = 0, to = width * slots * first; i < width; i++)
      for (let at = 0; at < slots * count; at++)
        sums[to++] += values[width * site + i] * shapes[table + slot * count + at];
  });
  return sums;
}

/** The nodes of `patches` with so many sites in each, whose rows are given. */
export function withRows(patches: Patches, each: number, slots: number, rows: Float64Array): Patches {
  const count = each > 0 ? patches.count : 0;
  const grouping = { count, siteStart: indices(count + 1, each), sites: indices(each * count) };
  return new Patches(patchesOn(grouping, slots, patches.nodes, patches.nodeStart), undefined, rows);
}

/** The transpose of `interpolate`: adds what the sites carry to `nodal`, by node, component and row of the table. */
export function distribute(
  patches: Patches,
  values: Float64Array,
  width: number,
  nodal: Float64Array,
  slot = 0,
  slots = 1,
): Float64Array {
  const { nodes, nodeStart } = patches;
  const [sums, each] = [integrate(patches, values, width, slot, slots), width * slots];
  for (let patch = 0, at = 0; patch < patches.count; patch++)
    for (let i = 0; i < each; i++)
      for (let a = nodeStart[patch]; a < nodeStart[patch + 1]; a++) nodal[each * nodes[a] + i] += sums[at++];
  return nodal;
}
