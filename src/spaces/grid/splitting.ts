import type { Point } from '../../geometry/types.ts';
import { dot, norm, pointAt, transform } from '../../geometry/vector.ts';
import { invert } from '../../math/tensor.ts';
import type { Body } from '../body.ts';
import type { Sites } from '../sites.ts';
import { columnsOf, pickRows } from '../table.ts';
import { GridSpace } from './grid-space.ts';

/** A point is split once it is this many cells long, and has also been stretched this much. */
const LONGEST = 0.75;
const LEAST_STRETCH = 1.5;
/** Nor is it split below this share of a cell. Specks at a free surface would only be flung off. */
const LEAST_FILL = { inside: 1 / 256, atSurface: 1 / 8 };
/** What a point shares out between its halves. */
const EXTENSIVE = ['initialVolume', 'mass', 'released'] as const;

/** Splitting: halves the points that stretching has drawn so far apart that cells between them would be empty. */
export function splitStretchedPoints(body: Body): void {
  const { space, sites } = body;
  if (space.fixed || !(space instanceof GridSpace) || !space.spec.split) return;
  const { dimension } = space.frame;
  const perCell = new Float64Array(9);
  const splits: { site: number; edge: number }[] = [];
  let footprints: Float64Array | undefined;
  for (let site = 0; site < sites.count; site++) {
    if (sites.splits[site] === 0 && !isStretched(sites, site)) continue;
    const cellVolume = Math.abs(invert(space.cellEdges(body, -1, pointAt(sites.chart, 3 * site)), perCell));
    const inCells = (j: number): Point => transform(perCell, 0, edgeOf(sites.edges, site, j));
    if (sites.widths.corners === 0) shorten(sites, site, dimension, inCells);
    const lengths = Array.from({ length: dimension }, (_, j) => norm(inCells(j)));
    const edge = lengths.indexOf(Math.max(...lengths));
    if (lengths[edge] <= LONGEST) continue;
    const volume = (footprints ??= body.footprints())[site] / space.frame.breadth(sites.chart[3 * site]);
    const inside = space.isInside(body, pointAt(sites.chart, 3 * site));
    // Soil that hangs together by friction alone does come apart at its surface.
    if (!inside && body.substance.law.frictional) continue;
    if (volume > (inside ? LEAST_FILL.inside : LEAST_FILL.atSurface) * cellVolume) splits.push({ site, edge });
  }
  if (splits.length === 0) return;
  body.sites = pickRows(
    sites,
    splits.map(({ site }) => site),
  );
  body.sites.count += sites.count;
  for (const name of columnsOf(sites)) {
    const column = new Float64Array(sites.widths[name] * body.sites.count);
    column.set(sites[name]);
    column.set(body.sites[name], sites[name].length);
    body.sites[name] = column;
  }
  splits.forEach(({ site, edge }, i) => {
    halve(body.sites, site, edge, -1);
    halve(body.sites, sites.count + i, edge, 1);
  });
}

function isStretched({ edges, initialEdges }: Sites, site: number): boolean {
  for (let at = 9 * site; at < 9 * site + 3; at++) {
    const now = edges[at] ** 2 + edges[at + 3] ** 2 + edges[at + 6] ** 2;
    if (now > LEAST_STRETCH ** 2 * (initialEdges[at] ** 2 + initialEdges[at + 3] ** 2 + initialEdges[at + 6] ** 2))
      return true;
  }
  return false;
}

function edgeOf(edges: Float64Array, site: number, j: number): Point {
  return [edges[9 * site + j], edges[9 * site + 3 + j], edges[9 * site + 6 + j]];
}

/** Shear makes a domain long without opening gaps. Taking whole edges off each other gives a short one that tiles alike. */
function shorten(sites: Sites, site: number, dimension: number, inCells: (edge: number) => Point): void {
  for (let j = 0; j < dimension; j++) {
    for (let k = 0; k < dimension; k++) {
      const overlap = j === k ? 0 : dot(inCells(j), inCells(k)) / dot(inCells(k), inCells(k));
      if (!(Math.abs(overlap) > 0.6)) continue;
      for (const edges of [sites.edges, sites.initialEdges]) {
        for (let row = 9 * site; row < 9 * site + 9; row += 3) edges[row + j] -= Math.round(overlap) * edges[row + k];
      }
    }
  }
}

function halve(sites: Sites, site: number, edge: number, side: number): void {
  sites.splits[site]++;
  for (const name of EXTENSIVE) {
    for (let i = 0; i < sites.widths[name]; i++) sites[name][site * sites.widths[name] + i] /= 2;
  }
  const corners = sites.corners.subarray(site * sites.widths.corners, (site + 1) * sites.widths.corners);
  const whole = corners.slice();
  for (let axis = 0; axis < 3; axis++) {
    const now = (side * (sites.edges[9 * site + 3 * axis + edge] /= 2)) / 2;
    const initially = (side * (sites.initialEdges[9 * site + 3 * axis + edge] /= 2)) / 2;
    sites.chart[3 * site + axis] += now;
    sites.initial[3 * site + axis] += initially;
    sites.displacement[3 * site + axis] += now - initially;
    for (let corner = 0; 3 * corner < corners.length; corner++) {
      if (sideOfCorner(corner, edge) !== side)
        corners[3 * corner + axis] = (whole[3 * corner + axis] + whole[3 * (corner ^ [1, 3, 4][edge]) + axis]) / 2;
    }
  }
}

/** Corners are in the order of a brick's nodes. */
function sideOfCorner(corner: number, edge: number): number {
  return [(corner + 1) & 2, corner & 2, corner & 4][edge] ? 1 : -1;
}
