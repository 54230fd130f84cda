import { areaNormal } from '../facets.ts';
import type { Point } from '../types.ts';
import { cross, distance, dot, norm, pointAt, scale, subtract, unit } from '../vector.ts';

/** Triangles whose normals differ by less lie in one plane. */
const COPLANAR = 1e-3;
/** Even one or two triangles make a flat face, if they have this share of the area. */
const LARGE = 1e-4;
/** The cosine of the most that one collapse may turn a triangle. */
const LEAST_COSINE = 0.9;

/**
 * A closed shell on fewer of its vertices. A vertex merges into a neighbour that lies within `slack` of the planes of
 * all the triangles that it stands for. Conditions pick flat faces, so these keep their outlines, and their planes to
 * within `rounding`. It uses up `faces`.
 */
export function coarsen(faces: number[][], points: Point[], slack: number, rounding: number): number[][] {
  const numbers = new Map<number, number>();
  const vertices: Point[] = [];
  for (const face of faces) {
    face.forEach((point, i) => {
      face[i] = numbers.get(point) ?? vertices.push(points[point]) - 1;
      numbers.set(point, face[i]);
    });
  }
  const normalOf = (face: number[]): Point => areaNormal(face.map((vertex) => vertices[vertex]));
  const fans = vertices.map((): number[] => []);
  faces.forEach((face, i) => face.forEach((vertex) => (fans[vertex] = fans[vertex].concat(i))));
  const beyond = (face: number, side: number): number =>
    fans[faces[face][side]].find((other) => other !== face && faces[other].includes(faces[face][(side + 1) % 3])) ??
    face;

  // Four numbers for each plane, scaled so that a vertex may stray from it by 1.
  const planes: number[] = [];
  const planesOf = vertices.map((): number[] => []);
  const hold = (held: number[], normal: Point, within: number): void => {
    for (const vertex of held) planesOf[vertex] = planesOf[vertex].concat(planes.length);
    planes.push(...scale(normal, 1 / within), dot(normal, vertices[held[0]]) / within);
  };
  const areaOf = (list: number[]): number => list.reduce((sum, face) => sum + norm(normalOf(faces[face])), 0);
  const large = LARGE * areaOf([...faces.keys()]);
  const normals = new Float64Array(3 * faces.length);
  faces.forEach((face, i) => normals.set(unit(normalOf(face)), 3 * i));
  const facing = (face: number): Point => pointAt(normals, 3 * face);
  const seen = new Uint8Array(faces.length);
  for (const start of faces.keys()) {
    if (seen[start]) continue;
    const patch = new Set([start]);
    const rim: number[][] = [];
    for (const face of patch) {
      seen[face] = 1;
      for (let side = 0; side < 3; side++) {
        if (distance(facing(face), facing(beyond(face, side))) < COPLANAR) patch.add(beyond(face, side));
        else rim.push([face, faces[face][side], faces[face][(side + 1) % 3]]);
      }
    }
    const isFlat = patch.size > 2 || areaOf([...patch]) > large;
    for (const face of patch) hold(faces[face], facing(face), isFlat ? rounding : slack);
    for (const [face, a, b] of isFlat ? rim : [])
      hold([a, b], unit(cross(facing(face), subtract(vertices[b], vertices[a]))), slack);
  }

  // The vertices that have merged form a ring.
  const next = Int32Array.from(vertices.keys());
  const stray = (vertex: number, to: number): number => {
    const [x, y, z] = vertices[to];
    let most = 0;
    let member = vertex;
    do {
      for (const at of planesOf[member])
        most = Math.max(most, Math.abs(planes[at] * x + planes[at + 1] * y + planes[at + 2] * z - planes[at + 3]));
    } while (most <= 1 && (member = next[member]) !== vertex);
    return most;
  };
  const ringOf = (vertex: number): number[] =>
    fans[vertex].map((face) => faces[face][(faces[face].indexOf(vertex) + 1) % 3]);
  /** Whether the shell neither pinches nor folds. */
  const staysSound = (vertex: number, to: number, ring: number[]): boolean =>
    ringOf(to).filter((other) => ring.includes(other)).length === 2 &&
    fans[vertex].every((face) => {
      if (faces[face].includes(to)) return true;
      const moved = normalOf(faces[face].map((corner) => (corner === vertex ? to : corner)));
      const isWide = norm(moved) > rounding * distance(vertices[vertex], vertices[to]);
      return isWide && dot(unit(moved), facing(face)) > LEAST_COSINE;
    });

  // A vertex that has taken in another waits for the next pass, so that the triangles grow evenly.
  const gone = new Uint8Array(faces.length);
  for (let merged = Infinity; merged > vertices.length / 100;) {
    merged = 0;
    const waits = new Uint8Array(vertices.length);
    vertices.forEach((point, vertex) => {
      if (waits[vertex]) return;
      const ring = ringOf(vertex);
      const to = ring
        .filter((other) => !waits[other] && stray(vertex, other) <= 1)
        .sort((a, b) => distance(point, vertices[a]) - distance(point, vertices[b]))
        .find((other) => staysSound(vertex, other, ring));
      if (to === undefined) return;
      for (const face of fans[vertex].splice(0)) {
        if (faces[face].includes(to)) {
          gone[face] = 1;
          for (const corner of faces[face]) fans[corner].splice(fans[corner].indexOf(face), 1);
        } else {
          faces[face][faces[face].indexOf(vertex)] = to;
          fans[to].push(face);
        }
      }
      [next[vertex], next[to], waits[to]] = [next[to], next[vertex], 1];
      merged++;
    });
  }
  const original = [...numbers.keys()];
  return faces.filter((_, face) => !gone[face]).map((face) => face.map((vertex) => original[vertex]));
}
