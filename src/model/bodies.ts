import { InputError } from '../errors.ts';
import { roundingOf } from '../formats/rounding.ts';
import { solidMeshFromFile } from '../geometry/mesh/from-file.ts';
import { splitIntoSimplices } from '../geometry/mesh/split.ts';
import { buildSolid, facetVolume, shapeBounds, solidOf } from '../geometry/solid.ts';
import type { Dimension, Point, Shape, Solid } from '../geometry/types.ts';
import { boundsOf, subtract } from '../geometry/vector.ts';
import { crackedMaterial } from '../materials/cracked.ts';
import type { BodySpec, MaterialSpec, Problem, StageSpec } from '../problem/types.ts';
import { Body, toleranceOf, type Substance } from '../spaces/body.ts';
import type { Frame } from '../spaces/frame.ts';
import type { Background } from '../spaces/grid/background.ts';
import { GridSpace } from '../spaces/grid/grid-space.ts';
import { createBackground } from '../spaces/grid/grid.ts';
import { joinNodes } from '../spaces/mesh/join.ts';
import { integrationSites, meshFor, solidOfMesh } from '../spaces/mesh/mesh-body.ts';
import { MeshSpace } from '../spaces/mesh/mesh-space.ts';
import { createSites, type Sites } from '../spaces/sites.ts';
import type { Model } from './model.ts';
import { checkSize, checkWidth } from './size.ts';

/** The bodies of points and of elements, in the order of the problem, each in its space. */
export async function buildBodies(model: Model): Promise<Body[]> {
  const { problem } = model;
  const points = await pointBodies(model);
  const elements = elementBodies(model);
  const bodies = [...points, ...elements, ...convertedBodies(elements, model)];
  for (const body of bodies) {
    const { solid, spec } = body;
    const { tolerance } = Object.assign(body, { tolerance: body.tolerance + roundingIn(spec.shape) });
    if (model.frame.axisymmetric && solid.min[0] < -tolerance) {
      throw new InputError(
        `"${spec.name}" reaches across the axis, to x = ${solid.min[0]}`,
        'In axisymmetry x is the radius: keep it at 0 or more.',
        spec.shape.place,
      );
    }
  }
  return bodies.sort((a, b) => problem.bodies.indexOf(a.spec) - problem.bodies.indexOf(b.spec));
}

/** How far the files that a shape comes from may have moved its surface, by keeping few digits. */
function roundingIn(shape: Shape): number {
  if (shape.kind === 'mesh') return shape.mesh.rounding ?? 0;
  if (shape.kind === 'prism') return roundingIn(shape.section);
  if ('parts' in shape) return shape.parts.reduce((most, part) => Math.max(most, roundingIn(part)), 0);
  if (shape.kind !== 'stl') return 0;
  const { min, max } = boundsOf(shape.triangles);
  // Slivers are usual among its triangles, so the solid's own thickness stands for an edge.
  return roundingOf(shape.triangles, Math.min(...subtract(max, min)) / 4);
}

export function interactionOf(problem: Problem, a: BodySpec, b: BodySpec): string | undefined {
  return problem.interactions.find(({ bodies }) => a !== b && bodies.includes(a.name) && bodies.includes(b.name))?.kind;
}

export function touchesItself({ interactions }: Problem, { name }: BodySpec): boolean {
  return interactions.some(({ bodies }) => bodies.every((other) => other === name));
}

/** That of a body which has one, once some stages have made their changes. */
export function materialAfter(stages: readonly StageSpec[], { name, material }: BodySpec): MaterialSpec {
  if (!material) throw new Error(`${name} has no material`);
  return stages.reduce((last, { materials }) => materials.get(name) ?? last, material);
}

function elementBodies({ problem, frame, backend, substanceOf }: Model): Body[] {
  const specs = problem.bodies.filter(({ method }) => method === 'fem');
  if (specs.length === 0) return [];
  for (const spec of specs) checkSize(problem, spec);
  const meshes = specs.map((spec) => meshFor(spec, frame.dimension));
  const solids = meshes.map(solidOfMesh);
  const apart = (a: number, b: number): boolean => interactionOf(problem, specs[a], specs[b]) !== undefined;
  const tolerance = Math.min(...solids.map(toleranceOf)) + Math.max(...specs.map(({ shape }) => roundingIn(shape)));
  const space = new MeshSpace(frame, backend, joinNodes(meshes, tolerance, apart));
  return specs.map(
    (spec, i) =>
      new Body(
        spec,
        space,
        substanceOf(materialAfter([], spec)),
        solids[i],
        integrationSites(frame, meshes[i]),
        meshes[i],
      ),
  );
}

async function pointBodies({ problem, frame, backend, substanceOf, scalarSystem }: Model): Promise<Body[]> {
  const { grid } = problem;
  const specs = problem.bodies.filter(({ method }) => method === 'mpm');
  if (!grid || specs.length === 0) return [];
  const background = createBackground(grid, frame.dimension, shapeBounds(specs[0].shape, frame.dimension).min);
  const bodies: Body[] = [];
  for (const group of continua(problem, specs)) {
    checkWidth(problem, group, background);
    const space = new GridSpace(frame, backend, grid, background, scalarSystem);
    for (const spec of group) {
      checkSize(problem, spec, background);
      const solid = await solidOn(background, spec.shape, frame.dimension);
      const sites = space.seed(solid, spec.points);
      if (!solid.seeds) checkCovered(spec, solid, sites, frame, background);
      bodies.push(new Body(spec, space, substanceOf(materialAfter([], spec)), solid, sites));
    }
  }
  return bodies;
}

/** For each body that converts, a body with no points yet. */
function convertedBodies(elements: readonly Body[], { problem, frame, backend, scalarSystem }: Model): Body[] {
  const { grid } = problem;
  const converting = elements.filter(({ spec }) => spec.convert);
  if (!grid || converting.length === 0) return [];
  const background = createBackground(grid, frame.dimension, converting[0].solid.min);
  const groups = continua(
    problem,
    converting.map(({ spec }) => spec),
  );
  return groups.flatMap((group) => {
    const space = new GridSpace(frame, backend, grid, background, scalarSystem);
    return converting
      .filter(({ spec }) => group.includes(spec))
      .map((origin) => {
        const { spec, substance, solid } = origin;
        const converted = (origin.converted = new Body(spec, space, substance, solid, createSites(0)));
        converted.origin = origin;
        converted.surface.facets = converted.surface.pick([]).facets;
        let cracked: Substance | undefined;
        if (spec.convert?.criterion === 'fracture-energy')
          converted.damage = (whole) =>
            (cracked ??= { spec: whole.spec, law: crackedMaterial(whole.spec, problem.strain) });
        return converted;
      });
  });
}

/** Bodies share nodes unless a contact lies between them. Each goes to the first group that holds none of its opponents. */
function continua(problem: Problem, specs: readonly BodySpec[]): BodySpec[][] {
  const groups: BodySpec[][] = [];
  for (const spec of specs) {
    const group = groups.find((members) => members.every((other) => interactionOf(problem, spec, other) === undefined));
    if (group) group.push(spec);
    else groups.push([spec]);
  }
  return groups;
}

async function solidOn(background: Background, shape: Shape, dimension: Dimension): Promise<Solid> {
  const mesh =
    background.simplices && shape.kind === 'mesh' && solidMeshFromFile(shape.mesh, dimension, shape.group, shape.place);
  // A grid of curved elements has straight faces between their nodes, and a body of such elements must fit inside.
  if (mesh && mesh.types.every(({ simplex }) => simplex))
    return solidOf(splitIntoSimplices(mesh, shape.place).mesh.boundary);
  return buildSolid(shape, dimension, (point) => smallestEdge(background, dimension, point));
}

function smallestEdge(background: Background, dimension: number, point: Point): number {
  const cell = background.cellAt(...point);
  const edges = background.edges(Number.isNaN(cell) ? 0 : cell);
  return Math.min(...Array.from({ length: dimension }, (_, j) => Math.hypot(edges[j], edges[3 + j], edges[6 + j])));
}

/** A curved body may stand out of the straight faces of a mesh by this share of its volume. */
const UNCOVERED = 1e-2;

function checkCovered(
  spec: BodySpec,
  solid: Solid,
  { initialVolume, initial }: Sites,
  frame: Frame,
  background: Background,
): void {
  const seeded = initialVolume.reduce((sum, volume, site) => sum + volume / frame.breadth(initial[3 * site]), 0);
  const missing = 1 - seeded / facetVolume(solid.facets);
  if (missing <= (solid.facets.sag > 0 ? UNCOVERED : 1e-5)) return;
  if (!background.simplices) {
    if (!(missing > UNCOVERED)) return;
    const remedy = 'Make each part a body of its own, with `group`, or move them apart.';
    throw new InputError(`parts of "${spec.name}" overlap`, remedy, spec.shape.place);
  }
  const reason = `${(100 * missing).toPrecision(2)}% of "${spec.name}" lies outside the grid's mesh`;
  throw new InputError(reason, 'Give a mesh that covers the whole body.', spec.shape.place);
}

/** Every material that a body has in any stage. */
export function substancesOf({ problem, substanceOf }: Model, spec: BodySpec): Substance[] {
  return [materialAfter([], spec), ...problem.stages.flatMap(({ materials }) => materials.get(spec.name) ?? [])].map(
    substanceOf,
  );
}
