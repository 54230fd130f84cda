import { add, pointAt, unit } from '../../geometry/vector.ts';
import { sumOf } from '../../math/arrays.ts';
import { holdsWater } from '../../physics/water/porosity.ts';
import { flows } from '../../problem/regime.ts';
import type { Body } from '../../spaces/body.ts';
import type { Background } from '../../spaces/grid/background.ts';
import { GridSpace } from '../../spaces/grid/grid-space.ts';
import { bodyBeyond } from '../../spaces/region.ts';
import { cellSize } from '../../spaces/space.ts';
import { INITIAL, NORMAL } from '../../spaces/surface.ts';
import { cellAcross, facesOf } from './faces.ts';
import { SEVERAL_PERCENT, workOn, type Scene } from './scene.ts';

/** The share of its own volume that the stiffer body may gain. Only a slender one, such as a pile, feels it. */
const SWOLLEN = 0.25;

/** Whether a stage is the first to deform the model. Ground at rest does not. */
export function opensAnew({ model: { problem }, stage }: Scene): boolean {
  const before = problem.stages[problem.stages.indexOf(stage) - 1];
  return !stage.regime.atRest && (before?.regime.atRest ?? true);
}

/** Names the bodies that a stage brings in, and that the splines of other points reach across. */
export function thinLayers(scene: Scene): string[] {
  const { model, stage } = scene;
  if (stage.regime.atRest) return [];
  const isNew = ({ spec }: Body): boolean =>
    opensAnew(scene) || stage.activate.includes(spec.name) || stage.materials.has(spec.name);
  const newcomers = model.activeBodies().filter(isNew);
  return [...model.activeSpaces()].flatMap(([space, bodies]) => {
    if (!(space instanceof GridSpace) || space.degree < 2 || space.background.simplices || newcomers.length === 0)
      return [];
    const thin = [
      ...swampedGroups(bodies, space.background).flatMap((group) => group.find(isNew) ?? []),
      ...newcomers.filter((body) => body.space !== space && isBridged(body, bodies)),
    ];
    return thin.map(
      ({ spec }) =>
        `"${spec.name}" is too thin for the grid, so the points beside it carry load and water straight across it: ` +
        `refine the grid until it is ${space.degree + 2} cells thick, or use elements for it and its neighbours`,
    );
  });
}

/** The bodies of each material that has no node to itself. */
function swampedGroups(bodies: readonly Body[], background: Background): Body[][] {
  const materials = [...new Set(bodies.map(({ substance }) => substance.spec))];
  if (materials.length < 2) return [];
  const groups = materials.map((material) => bodies.filter(({ substance }) => substance.spec === material));
  const nodes = groups.map((group) => nodesUnder(group, background));
  return groups.filter((_, i) => [...nodes[i]].every((node) => nodes.some((others, j) => j !== i && others.has(node))));
}

function nodesUnder(bodies: readonly Body[], background: Background): Set<number> {
  const cells = new Set<number>();
  for (const { sites } of bodies)
    for (let site = 0; site < sites.count; site++) cells.add(background.cellAt(...pointAt(sites.chart, 3 * site)));
  return new Set([...cells].flatMap((cell) => background.nodesOf(cell)));
}

/** Whether points of one grid lie against a body, with more of them a spline's reach behind it. */
function isBridged({ surface }: Body, points: readonly Body[]): boolean {
  for (let facet = 0; facet < surface.count; facet++) {
    const near = bodyBeyond(surface, facet, points);
    if (!near) continue;
    const centre = surface.centre(facet, INITIAL);
    const reach = near.space.degree * cellSize(near, -1, centre);
    const behind = add(centre, unit(surface.centre(facet, NORMAL)), -reach);
    if (points.some(({ solid }) => solid.contains(behind, 0))) return true;
  }
  return false;
}

/** The cells by which an interface shifts into the softer side: a fit to two layers in series, wherever the grid lies. */
const shiftAt = (contrast: number): number => (contrast > 1 ? (1 - contrast ** -0.5) ** 2 / 2 : 0);

const stiffnessOf = (body: Body): number => body.typical().shear;

function conductivityOf(body: Body): number {
  const [along] = (holdsWater(body) && body.substance.spec.conductivity?.slice(body.space.frame.dimension - 1)) || [];
  return along?.at(body.variablesAt(0)) ?? NaN;
}

/** Splines cannot kink, so where two materials meet, the stiffer or more permeable one takes part of the other's place. */
export function blendedLayers(scene: Scene): string[] {
  const { bodies, stage, model } = scene;
  const points = bodies.filter(({ mesh, space }) => !mesh && space.degree > 1);
  const work = (some: readonly Body[]): number => workOn(scene, some).stored + workOn(scene, some).dissipated;
  const like = (body: Body): Body[] => points.filter(({ substance }) => substance.spec === body.substance.spec);
  const volume = (some: readonly Body[]): number =>
    some.reduce((sum, { sites }) => sum + sumOf(sites.initialVolume), 0);
  if (points.length < 2) return [];
  const seeps = flows(stage) && !stage.regime.inertia;
  for (const [adjective, property] of [
    ['stiffer', stiffnessOf],
    ...(seeps ? [['more permeable', conductivityOf] as const] : []),
  ] as const) {
    const values = new Map(points.map((body) => [body, property(body)]));
    for (const soft of points.filter((body) => like(body)[0] === body)) {
      const shift = (other: Body): number => shiftAt(Number(values.get(other)) / Number(values.get(soft)));
      const others = points.filter(
        (other) => other.space === soft.space && !like(soft).includes(other) && shift(other) > 0.01,
      );
      const gains = others.map(() => 0);
      for (const face of others.length > 0 ? like(soft).flatMap((body) => facesOf(body)) : []) {
        const other = bodyBeyond(face.body.surface, face.facet, others);
        const area = face.before.extent * model.frame.breadth(face.before.centre[0]);
        if (other) gains[others.indexOf(other)] += shift(other) * cellAcross(face) * area;
      }
      // A soft layer that takes little of the work, as beside a stiff one that bears the load, does no harm.
      const weight = property === stiffnessOf && others.length > 0 ? work(like(soft)) / work(bodies) : 1;
      const lost = (weight * gains.reduce((sum, gain) => sum + gain, 0)) / volume(like(soft));
      const swollen = others.find((other, i) => weight * gains[i] > SWOLLEN * volume(like(other)));
      const culprit = lost > SEVERAL_PERCENT ? others[gains.indexOf(Math.max(...gains))] : swollen;
      if (!culprit) continue;
      return [
        `the points of "${soft.spec.name}" blend with those of the ${adjective} "${culprit.spec.name}", which so gains ` +
          'up to a cell, and one of them is too thin for that: refine the grid where they meet, or use bonded elements',
      ];
    }
  }
  return [];
}
