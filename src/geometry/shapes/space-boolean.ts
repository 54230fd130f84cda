import type { Manifold, ManifoldToplevel } from 'manifold-3d';
import { InputError, type Place } from '../../errors.ts';
import { areaNormal } from '../facets.ts';
import type { Point } from '../types.ts';
import { add, boundsOf, distance, dot, norm, pointAt, roundOff, scale, subtract, unit } from '../vector.ts';
import { emptyShape } from './check.ts';
import { removeFilms } from './films.ts';
import type { Operation } from './plane-boolean.ts';
import { type Face, reversed, snap, type Surface, weld } from './surface.ts';

interface Leaf {
  surface: Surface;
  /** How far the file that it came from may have moved a corner. */
  rounding?: number;
}

/** Solids and the ways they combine. */
export type Recipe = { place: Place } & (({ kind: 'surface' } & Leaf) | { kind: Operation; parts: Recipe[] });

/** The surface of a recipe. Each face keeps the normals and names of the face that it is a part of. */
export async function combineSolids(recipe: Recipe): Promise<Surface> {
  if (recipe.kind === 'surface') return recipe.surface;
  const library = await (await import('manifold-3d')).default();
  library.setup();

  const leaves = leavesOf(recipe, false);
  const sources = leaves.flatMap(({ surface, isHole }) => (isHole ? surface.faces.map(reversed) : surface.faces));
  const exact = leaves.flatMap(({ surface }) => surface.faces.flatMap((face) => face.corners));
  const bounds = boundsOf(exact.flat());
  const tolerance = roundOff(bounds);

  // The library's tolerance grows with the coordinates, so it works near the origin and at a size near one.
  const size = 2 ** Math.ceil(Math.log2(distance(bounds.min, bounds.max)));
  const origin = norm(bounds.min) > 4 * size ? bounds.min : ([0, 0, 0] as const);
  const corners = snap(exact, tolerance).map((point) => scale(subtract(point, origin), 1 / size));

  let firstFace = 0;
  const evaluate = (part: Recipe): Manifold => {
    if (part.kind === 'surface') {
      const from = firstFace;
      firstFace += part.surface.faces.length;
      return toManifold(library, corners.slice(3 * from, 3 * firstFace), from, part.place);
    }
    const solids = part.parts.map(evaluate);
    const result = library.Manifold[part.kind](solids);
    for (const solid of solids) solid.delete();
    if (result.volume() <= (result.surfaceArea() * tolerance) / size) throw emptyShape(part);
    return result;
  };

  const tiles = fromManifold(evaluate(recipe)).map(({ triangle, source }) => ({
    triangle,
    face: sources[source],
    normal: unit(areaNormal(sources[source].corners)),
  }));
  const film = leaves.reduce((most, { rounding = 0 }) => Math.max(most, rounding), tolerance);
  const faces = removeFilms(tiles, film / size).map(({ triangle, face }): Face => {
    const placed = triangle.map((point) => add(scale(point, size), origin));
    return { corners: placed, normals: placed.map((point) => normalAt(face, point)), names: face.names };
  });
  return { faces, sag: leaves.reduce((largest, { surface }) => Math.max(largest, surface.sag), 0) };
}

/** A hole's faces bound the result from their outer side. */
function leavesOf(recipe: Recipe, isHole: boolean): (Leaf & { isHole: boolean })[] {
  if (recipe.kind === 'surface') return [{ ...recipe, isHole }];
  return recipe.parts.flatMap((part, i) => leavesOf(part, isHole !== (recipe.kind === 'difference' && i > 0)));
}

/*
 * The library computes in double precision, but its meshes hold single. So a mesh carries only each vertex's number,
 * as the x of a stand-in position, and `warp`, which sees doubles, swaps stand-ins and true positions.
 */

/** Small enough that the tolerance which the library derives from single precision does not count. */
const STAND_IN = 2 ** -80;

/** Scattered in y and z, so that no stand-in triangle is degenerate and gets tidied away. */
const standIn = (vertex: number, count: number): Point =>
  scale([vertex, count * Math.sin(vertex * vertex), count * Math.cos(vertex * vertex * Math.SQRT2)], STAND_IN);

function toManifold(library: ManifoldToplevel, corners: Point[], firstFace: number, place: Place): Manifold {
  const { vertices, indices } = weld(corners);
  const mesh = new library.Mesh({
    numProp: 3,
    vertProperties: Float32Array.from(vertices.flatMap((_, vertex) => standIn(vertex, vertices.length))),
    triVerts: Uint32Array.from(indices),
    faceID: Uint32Array.from({ length: indices.length / 3 }, (_, face) => firstFace + face),
  });
  let solid: Manifold;
  try {
    solid = new library.Manifold(mesh);
  } catch {
    throw new InputError(
      'The faces of this shape do not join edge to edge, so it cannot be combined with others.',
      'Repair its surface, or give it a body of its own.',
      place,
    );
  }
  const placed = solid.warp((position) => Object.assign(position, vertices[Math.round(position[0] / STAND_IN)]));
  solid.delete();
  return placed;
}

function fromManifold(solid: Manifold): { triangle: Point[]; source: number }[] {
  const vertices: Point[] = [];
  const count = solid.numVert();
  const mesh = solid
    .warp((position) => Object.assign(position, standIn(vertices.push(pointAt(position, 0)) - 1, count)))
    .getMesh();
  const vertex = (index: number): Point => vertices[Math.round(mesh.vertProperties[index * mesh.numProp] / STAND_IN)];
  return Array.from(mesh.faceID, (source, face) => ({
    triangle: Array.from(mesh.triVerts.subarray(3 * face, 3 * face + 3), vertex),
    source,
  }));
}

function normalAt({ corners: [a, b, c], normals }: Face, point: Point): Point {
  if (normals.every((normal) => distance(normal, normals[0]) === 0)) return normals[0];
  const whole = areaNormal([a, b, c]);
  const opposite = [areaNormal([point, b, c]), areaNormal([a, point, c]), areaNormal([a, b, point])];
  return unit(normals.map((normal, i) => scale(normal, dot(opposite[i], whole))).reduce((sum, part) => add(sum, part)));
}
