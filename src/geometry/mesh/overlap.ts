import { clipPolygon } from '../clip.ts';
import { areaNormal, cornersOf } from '../facets.ts';
import type { HalfSpace, Point } from '../types.ts';
import { add, boundsOf, cross, distance, dot, norm, perAxis, pointAt, scale, subtract, unit } from '../vector.ts';
import { ElementBins } from './bins.ts';
import { faceNodes } from './boundary.ts';
import { ElementMap } from './element-map.ts';
import { positionIn } from './locate.ts';
import type { SolidMesh } from './types.ts';

/** Facets that turn by less than this, in radians, may stand for a curve: a hexagon does, and a square does not. */
const CURVED = 1.1;
/** An overlap below this share of a facet's length is a flaw of the drawing. */
const SLIGHT = 1e-4;

/**
 * A point that lies in two elements. It is `deep` unless parts that only touch, along a curve that each has cut into
 * its own facets, could explain it. A region that is filled twice ends at outer faces, so only those are searched.
 */
export function findOverlap(mesh: SolidMesh, tolerance: number): { point: Point; deep: boolean } | undefined {
  const { boundary, start, connectivity } = mesh;
  const bins = new ElementBins(mesh);
  const map = new ElementMap();
  const hostAt = new Int32Array(mesh.nodes.length / 3).fill(-1);
  let sags: Float64Array | undefined;
  let shallow: Point | undefined;
  for (const [facet, host] of boundary.hosts.entries()) {
    if (host !== boundary.hosts[facet - 1]) {
      for (let i = start[host]; i < start[host + 1]; i++) hostAt[connectivity[i]] = host;
      // Where the faces of two elements coincide, only their insides tell.
      map.centre(mesh, host);
      const point = positionIn(mesh, host, pointAt(map.local, 0));
      for (const other of bins.near(point, 0))
        if (other !== host && depthIn(mesh, other, point, map) > tolerance) return { point, deep: true };
    }
    const [corners, locals] = [cornersOf(boundary, facet), cornersOf(boundary, facet, boundary.local)];
    const { min, max } = boundsOf(corners.flat());
    for (const other of bins.within(Float64Array.of(...min, ...max), tolerance)) {
      let joined = false;
      for (let i = start[other]; i < start[other + 1]; i++) joined ||= hostAt[connectivity[i]] === host;
      if (joined) continue;
      // The part of the facet within the other's flat faces shows where to look. The true shapes then decide.
      let piece = corners.flatMap((corner, i) => [...corner, ...locals[i]]);
      for (let face = 0; face < mesh.types[other].faces.length && piece.length > 0; face++)
        piece = clipPolygon(piece, 6, behind(mesh, other, face));
      if (piece.length === 0) continue;
      const local = perAxis((axis) => piece.reduce((sum, x, i) => (i % 6 === 3 + axis ? sum + x : sum), 0));
      const point = positionIn(mesh, host, scale(local, 6 / piece.length));
      const depth = depthIn(mesh, other, point, map) - 2 * tolerance;
      if (depth <= 0) continue;
      sags ??= sagsOf(mesh);
      if (depth > sags[host] + sags[other] + SLIGHT * distance(min, max)) return { point, deep: true };
      shallow ??= point;
    }
  }
  return shallow && { point: shallow, deep: false };
}

function behind(mesh: SolidMesh, element: number, face: number): HalfSpace {
  const corners = faceNodes(mesh, { element, face }, 'corners').map((node) => pointAt(mesh.nodes, 3 * node));
  const [a, b, c, d] = corners;
  const normal = corners.length === 4 ? cross(subtract(c, a), subtract(d, b)) : areaNormal(corners);
  return {
    normal,
    offset:
      dot(
        normal,
        corners.reduce((sum, corner) => add(sum, corner)),
      ) / corners.length,
  };
}

/** The distance of a point from the nearest face of an element, to first order. Not positive outside it. */
function depthIn(mesh: SolidMesh, element: number, point: Point, map: ElementMap): number {
  const { faces, nodes } = mesh.types[element];
  if (!map.invert(mesh, element, point) || map.determinant < 0) return 0;
  const depths = faces.map(({ normal: n, corners }) => {
    const gradient = perAxis(
      (i) => n[0] * map.cofactors[i] + n[1] * map.cofactors[3 + i] + n[2] * map.cofactors[6 + i],
    );
    return (dot(n, subtract(pointAt(nodes, 3 * corners[0]), pointAt(map.local, 0))) * map.determinant) / norm(gradient);
  });
  return Math.min(...depths);
}

/** For each element, twice as far as an arc would stand off its outer faces, if it turned as they do to the next. */
function sagsOf({ boundary, types }: SolidMesh): Float64Array {
  const sags = new Float64Array(types.length);
  const meeting = new Map<string, { host: number; normal: Point; length: number }[]>();
  boundary.hosts.forEach((host, facet) => {
    const corners = cornersOf(boundary, facet);
    const length = Math.max(...corners.map((corner, i) => distance(corner, corners[(i + 1) % corners.length])));
    const own = { host, normal: unit(areaNormal(corners)), length };
    for (const key of corners.map(String)) {
      const others = meeting.get(key) ?? [];
      for (const other of others) {
        const turn = distance(own.normal, other.normal);
        if (turn < CURVED)
          for (const { host, length } of [own, other]) sags[host] = Math.max(sags[host], (length * turn) / 4);
      }
      meeting.set(key, [...others, own]);
    }
  });
  return sags;
}
