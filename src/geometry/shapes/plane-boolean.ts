import { encloses } from '../facets.ts';
import { FacetTree } from '../nearest.ts';
import type { Point } from '../types.ts';
import { boundsOf, distance, fractionAlong, mix, roundOff, segmentDistance, unit } from '../vector.ts';
import { boxSearch, crossing, regionAround } from './segments.ts';
import { type Face, pack, reversed, type Surface } from './surface.ts';

export type Operation = 'union' | 'intersection' | 'difference';

/** A difference is the first region less all the rest. */
export function combineRegions(operation: Operation, regions: Surface[]): Surface {
  if (operation === 'intersection' || regions.length < 3) return byHalves(operation, regions);
  if (operation === 'difference') return combinePair(operation, regions[0], combineRegions('union', regions.slice(1)));

  // Only regions whose boxes meet have anything to cut.
  const boxes = regions.map((region) => boundsOf(pack(region, 2).corners));
  const margin = 2 * roundOff(boundsOf(boxes.flatMap(({ min, max }) => [...min, ...max])));
  const near = boxSearch(boxes);
  const left = new Set(regions.keys());
  const islands: Surface[] = [];
  for (const first of left) {
    const island = [first];
    left.delete(first);
    for (const member of island) island.push(...near(boxes[member], margin).filter((other) => left.delete(other)));
    islands.push(
      byHalves(
        operation,
        island.sort((a, b) => a - b).map((member) => regions[member]),
      ),
    );
  }
  return {
    faces: islands.flatMap(({ faces }) => faces),
    sag: islands.reduce((most, { sag }) => Math.max(most, sag), 0),
  };
}

/** So an edge is handled log n times, not n times. */
function byHalves(operation: Operation, regions: Surface[]): Surface {
  if (regions.length === 1) return regions[0];
  const middle = Math.ceil(regions.length / 2);
  const [first, second] = [regions.slice(0, middle), regions.slice(middle)].map((half) => byHalves(operation, half));
  return [first, second].find(({ faces }) => faces.length === 0) ?? combinePair(operation, first, second);
}

/** Combines two plane regions: cuts their edges where they meet, and keeps each piece by the side it lies on. */
function combinePair(operation: Operation, first: Surface, second: Surface): Surface {
  const [firstEdges, secondEdges] = cutAtMeetings(first, second);
  const key = (corners: Point[]): string => corners.join();
  const unmatched = new Map(secondEdges.map((edge) => [key(edge.corners), edge]));
  const [inFirst, inSecond] = [first, second].map(insideTest);

  const faces: Face[] = [];
  for (const edge of firstEdges) {
    const along = unmatched.get(key(edge.corners));
    const shared = along ?? unmatched.get(key(edge.corners.toReversed()));
    if (shared) {
      unmatched.delete(key(shared.corners));
      const bounds = operation === 'difference' ? !along : along;
      if (bounds) faces.push({ ...edge, names: [...edge.names, ...shared.names] });
    } else if (inSecond(edge) === (operation === 'intersection')) faces.push(edge);
  }
  for (const edge of unmatched.values()) {
    if (inFirst(edge) !== (operation === 'union')) faces.push(operation === 'difference' ? reversed(edge) : edge);
  }
  return { faces, sag: Math.max(first.sag, second.sag) };
}

function insideTest(region: Surface): (edge: Face) => boolean {
  const facets = pack(region, 2);
  const tree = new FacetTree(facets);
  return ({ corners: [a, b] }) => encloses(facets, tree, mix(a, b, 0.5));
}

/** The edges of both, cut so that they meet only at identical corners. */
function cutAtMeetings(first: Surface, second: Surface): [Face[], Face[]] {
  const facets = pack(first, 2);
  const tree = new FacetTree(facets);
  const tolerance = Math.max(roundOff(boundsOf(facets.corners)), roundOff(boundsOf(pack(second, 2).corners)));

  const welded = (point: Point): Point => {
    const near = tree.nearest(point, 2 * tolerance);
    return (
      (near && first.faces[near.facet].corners.find((corner) => distance(corner, point) <= 2 * tolerance)) ?? point
    );
  };
  const others = second.faces
    .map((edge) => ({ ...edge, corners: edge.corners.map(welded) }))
    .filter(({ corners: [a, b] }) => distance(a, b) > 0);

  const firstCuts = first.faces.map((): Point[] => []);
  const secondCuts = others.map((): Point[] => []);
  others.forEach(({ corners: [c, d] }, j) => {
    tree.search(regionAround([c, d], tolerance), (i) => {
      const [a, b] = first.faces[i].corners;
      firstCuts[i].push(...[c, d].filter((end) => segmentDistance(a, b, end) <= tolerance));
      secondCuts[j].push(...[a, b].filter((end) => segmentDistance(c, d, end) <= tolerance));
      const point = crossing(a, b, c, d, tolerance);
      if (!point) return;
      firstCuts[i].push(point);
      secondCuts[j].push(point);
    });
  });
  return [
    first.faces.flatMap((edge, i) => cut(edge, firstCuts[i])),
    others.flatMap((edge, j) => cut(edge, secondCuts[j])),
  ];
}

function cut(edge: Face, points: Point[]): Face[] {
  if (points.length === 0) return [edge];
  const [a, b] = edge.corners;
  const stops = [a, ...points, b]
    .map((point) => ({ point, at: fractionAlong(a, b, point) }))
    .sort((p, q) => p.at - q.at)
    .filter(({ point }, i, sorted) => i === 0 || distance(point, sorted[i - 1].point) > 0);
  return stops.slice(1).map((stop, i) => ({
    corners: [stops[i].point, stop.point],
    normals: [stops[i], stop].map(({ at }) => unit(mix(edge.normals[0], edge.normals[1], at))),
    names: edge.names,
  }));
}
