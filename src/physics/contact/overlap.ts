import { InputError } from '../../errors.ts';
import { cornersOf, encloses, facetCount } from '../../geometry/facets.ts';
import { FacetTree } from '../../geometry/nearest.ts';
import type { Facets, Point } from '../../geometry/types.ts';
import { add, boundsOf, distance, dot, norm, pointAt, subtract } from '../../geometry/vector.ts';
import type { Model } from '../../model/model.ts';
import type { InteractionSpec, StageSpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { DISPLACEMENT } from '../../spaces/surface.ts';
import { NORMAL_DIRECTION } from '../conditions/prescribed-motion.ts';
import { Support } from '../conditions/support.ts';
import { OVERLAP_REMEDY, overlapOf } from '../joints/neighbours.ts';
import { facetingOf } from './faceting.ts';
import { gapOf, matchRigid, Skins } from './opponent.ts';
import { RigidBody } from './rigid-body.ts';
import { Skin, type Place } from './skin.ts';
import { blend } from './smoothing.ts';

/** In cells: the overlap that straight edges on a curve may cause, and that of ground which settled before a body came. */
const FACETING = 0.05;
const SETTLED = 0.5;
const WORTH_A_NOTE = 1e-3;
/** In cells: more than a penalty and coarse facets leave of an overlap. */
const LEFT_OVER = 0.2;
/** A site can lie deeper behind the facet that it faces than any lies below the nearest facet. */
const MARGIN = 1.5;
/** An overlap counts from this share of the smaller body, on top of the share of the faceting that smoothing may miss. */
const STRAIN = 1e-5;
const UNSMOOTHED = 0.5;
/** Normals whose mean is this long push one way. */
const ONE_SIDED = 0.8;
/** The stages that move their bodies through a given time. */
const PRESSING = ['static', 'consolidation', 'dynamic'];

interface Overlap {
  depth: number;
  point: Point;
}

interface Figure {
  facets: Pick<Facets, 'dimension' | 'corners'>;
  /** On its surface and within it. */
  points: Point[];
  sag: number;
  size: number;
}

/** Throws if the two sides of a contact overlap where they first meet, and tells of an overlap that it lets pass. */
export function checkOverlap(model: Model, spec: InteractionSpec, sides: Body[][], rigid?: RigidBody): void {
  const moved = sides.flat().some(({ sites }) => sites.displacement.some((move) => move !== 0));
  const { depth, point, excess } = worstOverlap(sides, rigid);
  const { dimension } = model.frame;
  const finding = overlapOf(spec.bodies, depth, point, dimension);
  if (excess > (moved ? SETTLED : FACETING))
    throw new InputError(
      finding,
      `${OVERLAP_REMEDY} If it is meant, give "${spec.name}" \`press-fit: true\`.`,
      spec.place,
    );
  const real = interference(model, spec, sides, rigid);
  const taken = `"${spec.name}" takes that as touching, with no force`;
  if (real) {
    model.warnings.push(
      `${overlapOf(spec.bodies, real.depth, real.point, dimension)}, which would stress them, but ${taken}: ` +
        'give it `press-fit: true`, or draw the bodies so that they just touch',
    );
  } else if (excess > WORTH_A_NOTE) model.notes.push(`${finding}; ${taken}`);
}

/** A bound on how far any site of a press fit lies behind the surface that it faces. */
export function overlapToPress(spec: InteractionSpec, stage: StageSpec, sides: Body[][], rigid?: RigidBody): number {
  if (!PRESSING.includes(stage.type)) {
    throw new InputError(
      `the ${stage.type} stage "${stage.name}" cannot press out the \`press-fit\` of "${spec.name}"`,
      'Let a static stage be the first in which both bodies are active.',
      spec.place,
    );
  }
  return MARGIN * worstOverlap(sides, rigid).depth + sides[0][0].tolerance;
}

/** Warns if a press fit has left its bodies in each other, as it does where no two surfaces face each other. */
export function checkPressed(model: Model, spec: InteractionSpec, sides: Body[][], rigid?: RigidBody): void {
  const { depth, point, excess } = worstOverlap(sides, rigid);
  if (excess < LEFT_OVER) return;
  model.warnings.push(
    `${overlapOf(spec.bodies, depth, point, model.frame.dimension)} even after the \`press-fit\` of "${spec.name}": ` +
      'draw an overlap that is thin beside both bodies, or give the stage more `steps`',
  );
}

/** The `excess` is in cells, beyond what facets explain. */
function worstOverlap(sides: Body[][], rigid?: RigidBody): Overlap & { excess: number } {
  const [firsts, seconds = []] = sides.map((bodies) => bodies.map(figureOf));
  if (rigid) seconds.push(figureOfRigid(rigid));
  return firsts
    .flatMap((first) =>
      seconds.flatMap((second) =>
        [deepest(first, second), deepest(second, first)].map((found) => ({
          ...found,
          excess: (found.depth - first.sag - second.sag) / Math.max(first.size, second.size),
        })),
      ),
    )
    .reduce((worst, other) => (other.excess > worst.excess ? other : worst));
}

/** The deepest overlap of the true surfaces that was drawn, if pressing it out would strain the bodies. */
function interference(model: Model, spec: InteractionSpec, sides: Body[][], rigid?: RigidBody): Overlap | undefined {
  const [[body], [other] = []] = sides;
  const skin = new Skin(body);
  const { sites } = skin;
  const matches = rigid
    ? matchRigid(rigid, rigid.pose, sites, new Float64Array(3 * sites.length), 0)
    : new Skins([new Skin(other)]).match(sites);
  const solids = [body.solid, (rigid ?? other).solid];
  const size = Math.min(...solids.map(({ min, max }) => distance(min, max)));
  const moveAt = ({ surface }: Body, { facet, weights }: Place): Point =>
    blend(surface.corners(facet, DISPLACEMENT), weights);
  let doubt = solids[0].facets.sag + solids[1].facets.sag;
  const overlaps = matches.map((match) => {
    const { site, place, position, normal } = match;
    const away = rigid ? subtract(position, rigid.pose.initialPosition(position)) : moveAt(other, place);
    const closed = Math.max(0, dot(subtract(away, moveAt(body, site)), normal));
    const faceting = facetingOf(skin, match, rigid);
    doubt = Math.max(doubt, Math.abs(faceting));
    return { depth: faceting - gapOf(match) - closed, point: site.position, normal };
  });
  const real = overlaps.filter(({ depth }) => depth > STRAIN * size + UNSMOOTHED * doubt);
  if (real.length === 0) return undefined;
  const way = real.reduce<Point>((sum, { normal }) => add(sum, normal, 1 / real.length), [0, 0, 0]);
  if (norm(way) > ONE_SIDED && [body, rigid ?? other].some((one) => isLoose(model, spec, one, way))) return undefined;
  return real.reduce((worst, next) => (next.depth > worst.depth ? next : worst));
}

/** Whether nothing but this contact keeps a body from moving along a direction. */
function isLoose(model: Model, contact: InteractionSpec, body: Body | RigidBody, way: Point): boolean {
  const { name } = body.spec;
  const conditions = model.conditionsInForce();
  const holds = conditions.some(
    (one) =>
      one instanceof Support &&
      (one.spec.body === name || one.regions.some((region) => region.body === body && region.count > 0)) &&
      one.motion.directions.some((axis) => axis === NORMAL_DIRECTION || Math.abs(way[axis]) > 1 - ONE_SIDED),
  );
  const isFixed =
    body instanceof RigidBody
      ? !conditions.some(({ spec }) => spec.body === name && spec.quantity.kind === 'force')
      : (model.frame.axisymmetric && Math.abs(way[0]) > 1 - ONE_SIDED) ||
        model.activeBodies().some((other) => model.joined(body, other));
  return !holds && !isFixed && model.problem.interactions.every((one) => one === contact || !one.bodies.includes(name));
}

function figureOf(body: Body): Figure {
  const skin = new Skin(body);
  const { count, initial, displacement } = body.sites;
  const inner = Array.from({ length: count }, (_, i) => add(pointAt(initial, 3 * i), pointAt(displacement, 3 * i)));
  return {
    facets: { dimension: body.space.frame.dimension, corners: Float64Array.from(skin.corners.flat(2)) },
    points: [...skin.sites.map(({ position }) => position), ...inner],
    sag: body.solid.facets.sag,
    size: skin.finest,
  };
}

function figureOfRigid({ solid: { facets }, pose }: RigidBody): Figure {
  const points = Array.from({ length: facetCount(facets) }, (_, facet) => cornersOf(facets, facet))
    .flat()
    .map((corner) => pose.position(corner));
  const corners = Float64Array.from(points.flat());
  return { facets: { dimension: facets.dimension, corners }, points, sag: facets.sag, size: 0 };
}

function deepest({ points }: Figure, { facets }: Figure): Overlap {
  const tree = new FacetTree(facets);
  const { min, max } = boundsOf(facets.corners);
  let found = { depth: 0, point: min };
  for (const point of points) {
    if (point.some((x, axis) => x < min[axis] || x > max[axis]) || tree.nearest(point, found.depth)) continue;
    if (encloses(facets, tree, point)) found = { depth: tree.nearest(point)?.distance ?? 0, point };
  }
  return found;
}
