import type { Packed } from './module.ts';
import type { ShapeTable } from './types.ts';

/** Some of the patches of a table, as native/assembly/table.h reads them. */
export function tableOf(table: ShapeTable, from: number, to: number): Packed[] {
  const { slots, maxSites, maxNodes, siteStart, nodeStart, shapeStart, shapes } = table;
  const starts = [siteStart, nodeStart, shapeStart].map((start) => start.subarray(from, to + 1));
  return [to - from, slots, maxSites, maxNodes, ...starts, shapes.subarray(shapeStart[from], shapeStart[to])];
}

/** What a patch takes in the module. */
export function bytesOfPatch({ shapeStart, nodeStart }: ShapeTable, patch: number): number {
  return 8 * (shapeStart[patch + 1] - shapeStart[patch] + nodeStart[patch + 1] - nodeStart[patch]);
}
