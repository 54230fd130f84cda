import { InputError, type Place } from '../../errors.ts';
import type { Triangles } from '../../formats/types.ts';
import { areaNormal, encloses } from '../facets.ts';
import { FacetTree } from '../nearest.ts';
import type { Point } from '../types.ts';
import { boundsOf, describePoint, distance, dot, norm, pointAt, roundOff, subtract } from '../vector.ts';
import { coarsen } from './coarsen.ts';
import { boxSearch } from './segments.ts';
import { findShells } from './shells.ts';
import type { Recipe } from './space-boolean.ts';
import { flatFace, snap, type Spacing, type Surface, weld } from './surface.ts';

/** STL files hold six or seven digits. Far from the origin fewer are left for the shape, but five are taken on trust. */
const PRECISION = 1e-6;
const LEAST_PRECISION = 2e-5;
/** So many triangles cost little, and are kept as they are. */
const FEW = 20_000;
/** More are thinned out, which may move the surface by this share of a facet's length and of the solid's thickness. */
const UNFELT = 1e-3;

/** The solid inside an STL surface, whichever way its triangles face. A shell within another is a cavity. */
export function stlRecipe(triangles: Triangles, file: string, place: Place, spacing: Spacing): Recipe {
  const bounds = boundsOf(triangles);
  const { vertices, faces } = meshOf(triangles, roundOff(bounds));
  const refuse = (fault: string): never => {
    throw new InputError(`The surface in ${file} ${fault}.`, 'Repair it, or export it again as a closed solid.', place);
  };
  if (faces.length === 0) refuse('has no triangles');

  const size = distance(bounds.min, bounds.max);
  const reach = Math.max(norm(bounds.min), norm(bounds.max));
  const rounding = Math.min(LEAST_PRECISION * size, PRECISION * Math.max(size, reach));
  const shells = findShells(faces, vertices, refuse).map((shell) => {
    let [volume, area] = [0, 0];
    for (const face of shell) {
      const normal = areaNormal(face.map((vertex) => vertices[vertex]));
      volume += dot(subtract(vertices[face[0]], vertices[shell[0][0]]), normal) / 6;
      area += norm(normal) / 2;
    }
    if (Math.abs(volume) <= area * roundOff(bounds)) {
      refuse(`has a sheet that encloses nothing at ${describePoint(vertices[shell[0][0]], 3)}`);
    }
    if (volume < 0) for (const face of shell) face.reverse();
    return { shell, volume: Math.abs(volume), area };
  });

  const depths = depthsOf(
    shells.map(({ shell }) => shell),
    vertices,
    rounding,
  );
  const volume = shells.reduce((sum, { volume }, i) => sum + (-1) ** depths[i] * volume, 0);
  const thickness = Math.abs(volume) / shells.reduce((sum, { area }) => sum + area, 0);
  const slack = UNFELT * vertices.reduce((finest, vertex) => Math.min(finest, spacing(vertex)), thickness);
  const surfaces = shells.map(({ shell }): Surface => {
    const kept = faces.length > FEW ? coarsen(shell, vertices, slack, (PRECISION * size) / 2) : shell;
    const sag = PRECISION * size + (kept.length < shell.length ? slack : 0);
    return { faces: kept.map((face) => flatFace(face.map((vertex) => vertices[vertex]))), sag };
  });
  if (surfaces.length === 1) return { kind: 'surface', surface: surfaces[0], rounding, place };
  // Joins the outer shells, takes away those within them, adds those within these, and so on.
  const from = (depth: number): Recipe => {
    const parts = surfaces
      .filter((_, i) => depths[i] === depth)
      .map((surface): Recipe => ({ kind: 'surface', surface, rounding, place }));
    const level: Recipe = { kind: 'union', parts, place };
    return depths.includes(depth + 1) ? { kind: 'difference', parts: [level, from(depth + 1)], place } : level;
  };
  return from(0);
}

/** The distinct vertices, and the triangles that have three of them. */
function meshOf(triangles: Triangles, tolerance: number): { vertices: Point[]; faces: number[][] } {
  function* corners(): Generator<Point> {
    for (let at = 0; at < triangles.length; at += 3) yield pointAt(triangles, at);
  }
  const written = weld(corners());
  const { vertices, indices } = weld(snap(written.vertices, tolerance));
  const faces = Array.from({ length: triangles.length / 9 }, (_, face) =>
    written.indices.slice(3 * face, 3 * face + 3).map((corner) => indices[corner]),
  );
  return { vertices, faces: faces.filter(([a, b, c]) => a !== b && b !== c && c !== a) };
}

/** For each shell, how many others lie round it without touching it. */
function depthsOf(shells: number[][][], vertices: Point[], rounding: number): number[] {
  const depths = shells.map(() => 0);
  const points = shells.map((shell) => Array.from(new Set(shell.flat()), (vertex) => vertices[vertex]));
  const boxes = points.map((list) => boundsOf(list.flat()));
  const near = boxSearch(boxes);
  shells.forEach((shell, outer) => {
    const others = near(boxes[outer]).filter((inner) => boxes[inner].min[0] > boxes[outer].min[0]);
    if (others.length === 0) return;
    const facets = { dimension: 3, corners: new Float64Array(9 * shell.length) } as const;
    shell.forEach((face, i) => face.forEach((vertex, j) => facets.corners.set(vertices[vertex], 9 * i + 3 * j)));
    const tree = new FacetTree(facets);
    const holds = (point: Point): boolean => encloses(facets, tree, point) && !tree.nearest(point, rounding);
    for (const inner of others) if (points[inner].every(holds)) depths[inner]++;
  });
  return depths;
}
