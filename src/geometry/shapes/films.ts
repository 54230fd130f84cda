import { clipPolygon } from '../clip.ts';
import { areaNormal } from '../facets.ts';
import { FacetTree } from '../nearest.ts';
import type { HalfSpace, Point } from '../types.ts';
import { cross, distance, dot, negate, norm, pointAt, subtract, unit } from '../vector.ts';
import { regionAround } from './segments.ts';

/** A triangle near the origin, with the normal of the face it came from: a sliver's own cannot be trusted. */
export interface Tile {
  triangle: Point[];
  normal: Point;
}

/** Any direction that tells planes apart. */
const MIXER: Point = [0.7390851332, 0.3183098862, 0.5772156649];
/** Planes whose keys are this near are compared in full. */
const KEY_GAP = 1e-6;

/**
 * Inclined faces that are meant to coincide differ by rounding, so a boolean leaves films and cracks of no thickness
 * between them. This cancels the faces that lie back to back, and drops slivers.
 */
export function removeFilms<Kind extends Tile>(tiles: readonly Kind[], tolerance: number): Kind[] {
  const pieces = tiles.map(({ triangle }) => (isWide(triangle, tolerance) ? [triangle] : []));
  // A flat face may come back with a fold in it, whose underside cancels in the same way.
  const normals = tiles.map(({ triangle, normal }) =>
    dot(areaNormal(triangle), normal) < 0 ? negate(normal) : normal,
  );
  for (const plane of planes(tiles, Math.max(KEY_GAP, 100 * tolerance))) {
    const members = plane.filter((tile) => pieces[tile].length > 0);
    const front = members.filter((tile) => dot(normals[tile], normals[members[0]]) > 0);
    const back = members.filter((tile) => dot(normals[tile], normals[members[0]]) <= 0);
    if (back.length === 0) continue;
    const corners = Float64Array.from(back.flatMap((tile) => tiles[tile].triangle.flat()));
    const tree = new FacetTree({ dimension: 3, corners });
    for (const tile of front) {
      tree.search(regionAround(tiles[tile].triangle, tolerance), (other) =>
        cancel(pieces[tile], pieces[back[other]], normals[tile], tolerance),
      );
    }
  }
  return tiles.flatMap((tile, i) =>
    pieces[i]
      .flatMap((piece) => piece.slice(2).map((corner, j) => [piece[0], piece[j + 1], corner]))
      .filter((triangle) => isWide(triangle, tolerance))
      .map((triangle) => ({ ...tile, triangle })),
  );
}

/** Gathers the tiles that may share a plane, facing either way. */
function planes(tiles: readonly Tile[], gap: number): number[][] {
  const keys = tiles.map(({ triangle, normal }) => Math.abs(dot(normal, subtract(triangle[0], MIXER))));
  const order = [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
  const groups: number[][] = [];
  order.forEach((tile, i) => {
    if (keys[tile] - keys[order[i - 1]] <= gap) groups[groups.length - 1].push(tile);
    else groups.push([tile]);
  });
  return groups;
}

/** Takes what two lists of convex polygons have in common from both. */
function cancel(front: Point[][], back: Point[][], normal: Point, tolerance: number): void {
  for (let i = 0; i < front.length; i++) {
    for (let j = 0; j < back.length && i < front.length; j++) {
      if (isApart(front[i], back[j], normal, tolerance) || isApart(back[j], front[i], negate(normal), tolerance))
        continue;
      const { inside, outside } = divide(back[j], front[i], normal, tolerance);
      const height = (point: Point): number => Math.abs(dot(normal, subtract(point, front[i][0])));
      if (!isWide(inside, tolerance) || inside.some((corner) => height(corner) > tolerance)) continue;
      front.splice(i, 1, ...divide(front[i], back[j], negate(normal), tolerance).outside);
      back.splice(j, 1, ...outside);
      j = -1;
    }
  }
}

/** Whether a side of the window has all of the polygon beyond it. */
function isApart(window: Point[], polygon: Point[], normal: Point, tolerance: number): boolean {
  return window.some((from, i) => {
    const outward = cross(subtract(window[(i + 1) % window.length], from), normal);
    const length = norm(outward);
    const offset = dot(outward, from) - tolerance * length;
    return length > tolerance && polygon.every((corner) => dot(outward, corner) >= offset);
  });
}

/** The parts of a polygon within and outside a window, which runs anticlockwise about `normal`. */
function divide(
  polygon: Point[],
  window: Point[],
  normal: Point,
  tolerance: number,
): { inside: Point[]; outside: Point[][] } {
  const clip = (corners: Point[], side: HalfSpace): Point[] => {
    const kept = clipPolygon(corners.flat(), 3, side);
    return Array.from({ length: kept.length / 3 }, (_, i) => pointAt(kept, 3 * i));
  };
  const outside: Point[][] = [];
  let inside = polygon;
  window.forEach((from, i) => {
    const along = subtract(window[(i + 1) % window.length], from);
    if (norm(along) <= tolerance) return;
    const outward = unit(cross(along, normal));
    const offset = dot(outward, from);
    const beyond = clip(inside, { normal: negate(outward), offset: -offset });
    if (!isWide(beyond, tolerance)) return;
    outside.push(beyond);
    inside = clip(inside, { normal: outward, offset });
  });
  return { inside, outside };
}

function isWide(polygon: Point[], tolerance: number): boolean {
  let twiceArea = 0;
  let length = 0;
  for (let i = 1; i < polygon.length; i++) {
    if (i > 1) twiceArea += norm(areaNormal([polygon[0], polygon[i - 1], polygon[i]]));
    length = Math.max(length, distance(polygon[0], polygon[i]));
  }
  return twiceArea > 2 * tolerance * length;
}
