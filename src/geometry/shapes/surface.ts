import { areaNormal, cornersOf, facetCount } from '../facets.ts';
import type { Dimension, Facets, Point } from '../types.ts';
import { negate, unit } from '../vector.ts';

/** A facet while its shape is being built. */
export interface Face {
  corners: Point[];
  normals: Point[];
  names: readonly string[];
}

export interface Surface {
  faces: Face[];
  sag: number;
}

/** The longest facet wanted near a point. */
export type Spacing = (point: Point) => number;

export function flatFace(corners: Point[], names: readonly string[] = []): Face {
  const normal = unit(areaNormal(corners));
  return { corners, normals: corners.map(() => normal), names };
}

/** The same face with the material on its other side. */
export function reversed({ corners, normals, names }: Face): Face {
  return { corners: corners.toReversed(), normals: normals.toReversed().map(negate), names };
}

export function pack({ faces, sag }: Surface, dimension: Dimension): Facets {
  const corners = new Float64Array(3 * dimension * faces.length);
  const normals = new Float64Array(corners.length);
  const members = new Map<string, number[]>();
  faces.forEach((face, facet) => {
    for (let corner = 0; corner < dimension; corner++) {
      corners.set(face.corners[corner], 3 * (facet * dimension + corner));
      normals.set(face.normals[corner], 3 * (facet * dimension + corner));
    }
    for (const name of new Set(face.names)) append(members, name, facet);
  });
  const groups = new Map([...members].map(([name, facets]) => [name, Int32Array.from(facets)]));
  return { dimension, corners, normals, groups, sag };
}

export function unpack(facets: Facets): Surface {
  const faces = Array.from({ length: facetCount(facets) }, (_, facet) => ({
    corners: cornersOf(facets, facet),
    normals: cornersOf(facets, facet, facets.normals),
    names: [] as string[],
  }));
  for (const [name, members] of facets.groups) for (const facet of members) faces[facet].names.push(name);
  return { faces, sag: facets.sag };
}

/** Numbers the distinct points, and gives the number of each point passed. */
export function weld(points: Iterable<Point>): { vertices: Point[]; indices: number[] } {
  const known = new Map<number, number>();
  const vertices: Point[] = [];
  const indices = Array.from(points, (point) => {
    // Points that share a key by chance take the next that is free.
    for (let key = point[0] + Math.PI * point[1] + Math.E * point[2] || 0; ; key += 1 + 1e-9 * Math.abs(key)) {
      const index = known.get(key) ?? vertices.push(point) - 1;
      if (vertices[index] === point) known.set(key, index);
      if (vertices[index].every((value, axis) => Object.is(value + 0, point[axis] + 0))) return index;
    }
  });
  return { vertices, indices };
}

/** Gives one value to coordinates that follow each other within the tolerance: the one of them that comes first. */
export function snap(points: readonly Point[], tolerance: number): Point[] {
  const [xs, ys, zs] = [0, 1, 2].map((axis) => {
    const values = points.map((point) => point[axis]);
    const sorted = Float64Array.from(new Set(values)).sort();
    const clusters = new Map<number, { value?: number }>();
    let cluster = {};
    sorted.forEach((value, i) => {
      if (value - sorted[i - 1] > tolerance) cluster = {};
      clusters.set(value, cluster);
    });
    return values.map((value) => ((clusters.get(value) ?? {}).value ??= value));
  });
  return points.map((_, i) => [xs[i], ys[i], zs[i]]);
}

export function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}
