import type { Point } from '../../geometry/types.ts';
import { add, dot, pointAt, subtract } from '../../geometry/vector.ts';
import type { Body } from '../../spaces/body.ts';
import { Outside, type Seeker } from './outside.ts';
import type { Pose, RigidBody } from './rigid-body.ts';
import type { Place, Site, Skin } from './skin.ts';

/** In cells: how much further than the nearest site another may be, and still be paired. */
const REACH = 2;

/** A site and the place that it faces. */
export interface Match<Seeking = Site> {
  /** The site's number in its skin. */
  index: number;
  site: Seeking;
  /** Undefined on a rigid body. */
  skin?: Skin;
  place: Place;
  position: Point;
  normal: Point;
  /** Set where the site has been moved to face a sharp edge of a rigid body. */
  onRidge?: boolean;
}

type Found = Pick<Match, 'index' | 'place'>;

export function gapOf({ site, position, normal }: Match): number {
  return dot(subtract(site.position, position), normal);
}

/** The bodies on one side of a contact, as one surface. */
export class Skins {
  private searchable?: Outside;

  constructor(readonly skins: readonly Skin[]) {}

  get bodies(): Body[] {
    return this.skins.map(({ body }) => body);
  }

  get outside(): Outside {
    return (this.searchable ??= new Outside(
      {
        dimension: this.skins[0].body.space.frame.dimension,
        corners: Float64Array.from(this.skins.flatMap(({ corners }) => corners.flat(2))),
      },
      this.skins.flatMap((skin) => skin.corners.map((_, facet) => skin.isOuter(facet))),
    ));
  }

  /** `further` widens the search. */
  match<Seeking extends Pick<Site, 'position' | 'normal' | 'size'>>(
    sites: readonly Seeking[],
    further = 0,
    sunk = 0,
  ): Match<Seeking>[] {
    const seekers = sites.map(({ position, normal, size }) => ({ from: position, to: position, normal, size, sunk }));
    return this.matchesOf(sites, search(this.outside, seekers, further));
  }

  /** Its only skin against itself. */
  matchOwn(further = 0): Match[] {
    const { sites } = this.skins[0];
    const found = sites.flatMap((site, index) => {
      const place = this.outside.findOwn(site, further + REACH * site.size);
      return place ? [{ index, place }] : [];
    });
    return this.matchesOf(sites, found);
  }

  private matchesOf<Seeking>(sites: readonly Seeking[], found: readonly Found[]): Match<Seeking>[] {
    let first = 0;
    return this.skins.flatMap((skin) => {
      const own = found
        .filter(({ place }) => place.facet >= first && place.facet < first + skin.corners.length)
        .map(({ index, place }) => ({ index, place: { facet: place.facet - first, weights: place.weights } }));
      first += skin.corners.length;
      const spots = skin.spotsAt(own.map(({ place }) => place));
      return own.map(({ index, place }, i) => {
        const { position, normal } = spots[i];
        return { index, site: sites[index], skin, place, position, normal };
      });
    });
  }
}

/** With the body at `pose` and the sites moved on by `moves`. The places are given at that pose. */
export function matchRigid(
  body: RigidBody,
  pose: Pose,
  sites: readonly Site[],
  moves: Float64Array,
  sunk: number,
): Match[] {
  const seekers = sites.map(({ position, normal, size }, i) => ({
    from: body.pose.initialPosition(position),
    to: pose.initialPosition(add(position, pointAt(moves, 3 * i))),
    normal: body.pose.initialDirection(normal),
    size,
    sunk,
  }));
  return search(body.outside, seekers, 0).map(({ index, place }) => {
    const { position, normal } = body.spotAt(place);
    return { index, site: sites[index], place, position: pose.position(position), normal: pose.direction(normal) };
  });
}

function search(outside: Outside, seekers: readonly Seeker[], further: number): Found[] {
  const nearest = outside.distanceTo(seekers.map(({ from }) => from));
  return seekers.flatMap((seeker, index) => {
    const place = outside.find(seeker, nearest + further + seeker.sunk + REACH * seeker.size);
    return place ? [{ index, place }] : [];
  });
}
