import { FacetTree } from '../nearest.ts';
import type { Point } from '../types.ts';
import { boundsOf, distance, leftOf, mix, roundOff } from '../vector.ts';
import { crossing, regionAround } from './segments.ts';
import { type Face, pack, weld } from './surface.ts';

type Edge = readonly [from: number, to: number, age: number];

/**
 * Anticlockwise triangles that fill a plane region, holes and islands included, on the corners of its edges alone.
 * Each open edge takes the visible corner that sees it under the widest angle: the constrained Delaunay triangle.
 */
export function triangulate(edges: Face[]): Point[][] {
  const { vertices, indices } = weld(edges.flatMap((edge) => edge.corners));
  const bounds = boundsOf(vertices.flat());
  const tolerance = roundOff(bounds) / 4;
  const tree = new FacetTree(pack({ faces: edges, sag: 0 }, 2));
  const front = new Set<Edge>();
  const leaving = vertices.map((): Edge[] => []);
  const close = (edge: Edge): void => {
    front.delete(edge);
    leaving[edge[0]] = leaving[edge[0]].filter((other) => other !== edge);
  };
  let age = 0;
  const open = (from: number, to: number): void => {
    const opposite = leaving[to].find((edge) => edge[1] === from);
    if (opposite) return close(opposite);
    const edge: Edge = [from, to, age++];
    front.add(edge);
    leaving[from].push(edge);
  };
  const outline = edges.map((_, i): Edge => [indices[2 * i], indices[2 * i + 1], i]);
  for (const [from, to] of outline) open(from, to);

  const isFree = (a: Point, b: Point, c: Point, obstacles: Edge[]): boolean => {
    for (const [from, to] of obstacles) {
      const p = vertices[from];
      const q = vertices[to];
      const isCorner = p === a || p === b || p === c;
      if (!isCorner && leftOf(a, b, p) > tolerance && Math.min(leftOf(b, c, p), leftOf(c, a, p)) >= -tolerance) {
        return false;
      }
      if (crossing(b, c, p, q, tolerance) || crossing(c, a, p, q, tolerance)) return false;
    }
    return true;
  };

  /** Looks ever further, until it has seen all that could offer a wider angle. */
  const apexOf = (a: Point, b: Point): number => {
    const [middle, half] = [mix(a, b, 0.5), distance(a, b) / 2];
    for (let reach = 3 * half; ; reach *= 2) {
      const isAll = reach > distance(bounds.min, bounds.max);
      const obstacles: Edge[] = [];
      const candidates: { vertex: number; cotangent: number; age: number }[] = [];
      tree.search(regionAround([middle], reach), (i) => {
        const vertex = outline[i][0];
        obstacles.push(outline[i], ...leaving[vertex]);
        const c = vertices[vertex];
        const height = leftOf(a, b, c);
        if (height <= tolerance || leaving[vertex].length === 0) return;
        const cotangent = ((a[0] - c[0]) * (b[0] - c[0]) + (a[1] - c[1]) * (b[1] - c[1])) / height;
        // The top of the circle through a, b and c, which is its farthest point from the middle on this side.
        const top = cotangent / 2 + Math.hypot(cotangent / 2, half);
        if (top < reach || isAll) candidates.push({ vertex, cotangent, age: leaving[vertex][0][2] });
      });
      const best = candidates
        .sort((p, q) => p.cotangent - q.cotangent || p.age - q.age)
        .find(({ vertex }) => isFree(a, b, vertices[vertex], obstacles));
      if (best) return best.vertex;
      if (isAll) throw new Error('The section of a prism could not be triangulated.');
    }
  };

  const triangles: Point[][] = [];
  // A set's iterator also reaches the entries added on the way.
  for (const edge of front) {
    const [from, to] = edge;
    const apex = apexOf(vertices[from], vertices[to]);
    triangles.push([vertices[from], vertices[to], vertices[apex]]);
    close(edge);
    open(from, apex);
    open(apex, to);
  }
  return triangles;
}
