import type { Point } from '../../geometry/types.ts';
import { add, describePoint, distance, dot, norm, pointAt, subtract } from '../../geometry/vector.ts';
import type { Model } from '../../model/model.ts';
import { supportsInForce } from '../../physics/conditions/support.ts';
import { FacetState } from '../../physics/contact/facet-state.ts';
import type { RigidBody } from '../../physics/contact/rigid-body.ts';
import { Rigid } from '../../physics/contact/rigid.ts';
import type { Body } from '../../spaces/body.ts';
import { cellAt, facesOf, holderOf, type Face } from './faces.ts';
import {
  DEGREE,
  isMostlyPlastic,
  isUneven,
  ofEachBody,
  plasticWork,
  propertyAt,
  SEVERAL_PERCENT,
  type Scene,
} from './scene.ts';

/** Faces whose normals have a greater product are one side. */
const FLAT = Math.cos(Math.PI / 5);

/** The rigid bodies in contact with a body, each with a test of whether it presses on a face. */
function pressing({ problem, components }: Model, body: Body): { rigid: RigidBody; presses(face: Face): boolean }[] {
  const own = problem.interactions.filter(({ kind, bodies }) => kind === 'contact' && bodies.includes(body.spec.name));
  const rigids = components.flatMap((one) => (one instanceof Rigid && one.body.active ? [one.body] : []));
  return own.flatMap(({ bodies }, i) => {
    const rigid = rigids.find(({ spec }) => bodies.includes(spec.name));
    const state = rigid && new FacetState(body, i, own.length);
    return state ? [{ rigid, presses: ({ facet }: Face) => state.pressure(facet) > 0 }] : [];
  });
}

/** Where a support or a rigid body's ridge ends on a side that goes on, or juts into the material. */
function edgesOn(model: Model, body: Body): { at: Point; cell: number; name: string }[] {
  const [supports, contacts] = [supportsInForce(model), pressing(model, body)];
  const around = new Map<string, { face: Face; at: Point; name?: string; still: boolean }[]>();
  for (const face of facesOf(body)) {
    const support = holderOf(face, supports);
    const touches = contacts.find(
      ({ rigid: { ridges, pose }, presses }) =>
        presses(face) &&
        ridges.some(({ position }) => distance(pose.position(position), face.now.centre) < 2 * cellAt(face)),
    );
    const name = (support ?? touches?.rigid)?.spec.name;
    const still = support ? support.resultant.work === 0 : contacts.some(({ presses }) => presses(face));
    face.before.corners.forEach((corner, i) => {
      const key = corner.map((x) => Math.round(x / body.tolerance / 10 + 1 / 3)).join();
      around.set(key, [...(around.get(key) ?? []), { face, at: face.now.corners[i], name, still }]);
    });
  }
  return [...around.values()].flatMap((group) => {
    const sharp = group.find(({ face: { before }, name, still }) =>
      group.some(({ face: { before: other }, ...next }) =>
        dot(before.normal, other.normal) > FLAT
          ? name && name !== next.name && !(still && next.still)
          : name && dot(subtract(other.centre, before.centre), before.normal) > body.tolerance,
      ),
    );
    return sharp?.name ? [{ at: sharp.at, cell: cellAt(sharp.face), name: sharp.name }] : [];
  });
}

/** The fan of slip round an edge cannot form within a shape function. The share of work done there is about the error. */
export function sharpEdges(scene: Scene): string[] {
  const { model, bodies } = scene;
  const plastic = bodies.filter(({ substance }) => substance.law.plastic);
  if (plastic.length === 0 || !isMostlyPlastic(scene)) return [];
  const edges = plastic.flatMap((body) => edgesOn(model, body));
  const near = edges.map(() => 0);
  let total = 0;
  for (const body of edges.length > 0 ? plastic : []) {
    const { sites, mesh, space } = body;
    const reach = mesh ? 1 / space.degree : Math.max(space.degree, 1.5);
    plasticWork(body).forEach((density, site) => {
      if (density === 0) return;
      const position = add(pointAt(sites.initial, 3 * site), pointAt(sites.displacement, 3 * site));
      const edge = edges.findIndex(({ at, cell }) => distance(at, position) < reach * cell);
      total += density * sites.initialVolume[site];
      if (edge < 0) return;
      // With friction the fan is a spiral, and its outer parts take more of the work for the same error.
      const spiral = Math.exp((Math.PI / 2) * Math.tan(Math.min(propertyAt(body, 'friction', site), 45) * DEGREE));
      near[edge] += spiral * density * sites.initialVolume[site];
    });
  }
  const share = near.reduce((sum, work) => sum + work, 0) / total;
  if (!(share > SEVERAL_PERCENT)) return [];
  const { name, at } = edges[near.indexOf(Math.max(...near))];
  return [
    `the sharp edge of "${name}" near ${describePoint(at, model.frame.dimension, 3)} has too few cells for the plastic ` +
      `flow round it: the resistance may be too high by ${share < 0.5 ? `roughly ${Math.round(100 * share)}%` : 'half or more'}. ` +
      'Refine there, or extrapolate with `stillpoint converge`',
  ];
}

export const longSteps = ofEachBody((body, scene) => {
  const contacts = scene.model.frame.finite && body.substance.law.plastic ? pressing(scene.model, body) : [];
  if (contacts.length === 0 || !isMostlyPlastic(scene) || !isUneven(body, body.sites.plasticStrain)) return false;
  const faces = facesOf(body);
  const hasty = contacts.find(({ rigid: { pose, previous }, presses }) => {
    return faces.filter(presses).some((face) => {
      const { centre, normal } = face.now;
      const travel = subtract(centre, previous.position(pose.initialPosition(centre)));
      // A side that only slides past pushes nothing away.
      return norm(travel) > 0.51 * cellAt(face) && -dot(travel, normal) > 0.2 * norm(travel);
    });
  });
  return (
    !!hasty &&
    `"${hasty.rigid.spec.name}" moves by more than half a cell in a step of the stage "${scene.stage.name}", which ` +
      `overestimates the resistance of "${body.spec.name}" to plastic flow: give the stage more \`steps\``
  );
});

export function keptFriction({ model, stage }: Scene): string[] {
  const isActive = (name: string): boolean => model.bodies.every(({ spec, active }) => active || spec.name !== name);
  return model.problem.interactions
    .filter(({ friction, bodies }) => stage.regime.weakens && friction > 0 && bodies.every(isActive))
    .map(
      ({ name }) =>
        `a strength reduction leaves the \`friction\` of "${name}" as it is, so the factor is too high if the ` +
        'mechanism slides there: run again with that friction divided by the factor',
    );
}
