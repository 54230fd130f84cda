import { FacetTree } from '../../geometry/nearest.ts';
import type { Point } from '../../geometry/types.ts';
import { add, boundsOf, dot, negate, pointAt, subtract } from '../../geometry/vector.ts';
import { gapOf, Skins, type Match } from './opponent.ts';
import type { Pose, RigidBody } from './rigid-body.ts';
import type { Skin } from './skin.ts';

/** In cells: how much wider the gap at a sharp edge may be than that of a site which it takes over, and how near that site is. */
const PREFERENCE = 0.02;
const BESIDE = 0.2;
/** The cosine of the angle within which two normals push alike. */
const ALIKE = 0.999;

/** A skin, and where the step is expected to take it. */
export interface Forecast {
  skin: Skin;
  /** Three numbers per site. */
  moves: Float64Array;
  moved(): Skin;
}

interface Rated {
  match: Match;
  gap: number;
}

/**
 * A sharp rigid edge has no normal, and would poke between sites. So the nearest site moves opposite it and takes the
 * normal of the skin. Its neighbours give way if they would push in another direction.
 */
export function faceRidges(matches: readonly Match[], body: RigidBody, pose: Pose, forecast: Forecast): Match[] {
  const { moves } = forecast;
  const chosen = new Map<number, Rated>(
    matches.map((match) => [
      match.index,
      { match, gap: gapOf(match) + dot(match.normal, pointAt(moves, 3 * match.index)) },
    ]),
  );
  for (const rated of ridgeMatches(body, pose, forecast)) {
    const rival = chosen.get(rated.match.index);
    if (!rival || prevails(rated, rival)) chosen.set(rated.match.index, rated);
  }
  const ridges = [...chosen.values()].filter(({ match }) => match.onRidge);
  const corners = Float64Array.from(ridges.flatMap(({ match }) => [...match.position, ...match.position]));
  const tree = new FacetTree({ dimension: 2, corners });
  return [...chosen.values()].flatMap((rated) => {
    const { onRidge, position, normal, site } = rated.match;
    const near = onRidge ? undefined : tree.nearest(position, BESIDE * site.size);
    const ridge = near && ridges[near.facet];
    return ridge && dot(ridge.match.normal, normal) < ALIKE && prevails(ridge, rated) ? [] : rated.match;
  });
}

function prevails(ridge: Rated, { match, gap }: Rated): boolean {
  return ridge.gap <= gap + (match.onRidge ? 0 : PREFERENCE * match.site.size);
}

function ridgeMatches({ ridges }: RigidBody, pose: Pose, forecast: Forecast): Rated[] {
  const { skin, moves } = forecast;
  const { sites } = skin;
  const coarsest = sites.reduce((most, { size }) => Math.max(most, size), 0);
  const { min, max } = boundsOf(sites.flatMap(({ position }, i) => add(position, pointAt(moves, 3 * i))));
  const isNear = (point: Point): boolean =>
    point.every((x, axis) => x > min[axis] - coarsest && x < max[axis] + coarsest);
  const tips = ridges
    .map(({ position, normal }) => ({
      position: pose.position(position),
      normal: pose.direction(normal),
      size: skin.finest,
    }))
    .filter(({ position }) => isNear(position));
  if (tips.length === 0) return [];
  const found = new Skins([forecast.moved()]).match(tips, coarsest);
  const before = skin.spotsAt(found.map(({ place }) => place));
  return found.map(({ site: { position }, place, position: foot, normal: outward }, i) => {
    const index = skin.siteNear(place);
    const site = { ...sites[index], weights: place.weights, position: before[i].position };
    const match = { index, site, place, position, normal: negate(outward), onRidge: true };
    return { match, gap: dot(subtract(position, foot), outward) };
  });
}
