import { boundsOf, distance, norm, pointAt, subtract } from '../../geometry/vector.ts';
import type { Body } from '../../spaces/body.ts';
import { interpolate } from '../../spaces/patches.ts';
import type { Unknowns } from '../../terms/unknowns.ts';
import { ContactTerm, type ContactInterface } from './contact-term.ts';
import { gapOf, Skins, type Match } from './opponent.ts';
import { Pairs } from './pairs.ts';
import { Skin } from './skin.ts';

/** The other side has a term like this one, so that each carries half. */
const SHARE = 0.5;

/** Contact of a skin with deformable bodies. The pairs shape the matrix, so they are made before the step is known. */
export class AgainstBodies extends ContactTerm {
  private readonly others: Skins;

  constructor(ledger: ContactInterface, skin: Skin, others: Skins, unknowns: Unknowns) {
    super(ledger, skin, unknowns);
    const { space } = skin.body;
    const matches =
      others.skins[0] === skin ? distinct(skin, others.matchOwn()) : others.match(skin.sites, 0, ledger.overlap);
    this.others = others;
    this.settle(() => matches);
    this.groups = others.skins.flatMap((other) => {
      const own = matches.filter((match) => match.skin === other);
      if (own.length === 0) return [];
      return new Pairs(
        own.map((match) => this.pairOf(match, SHARE)),
        this.law,
        { field: unknowns.displacement(space), patches: skin.shapesAt(own.map(({ site }) => site)) },
        { field: unknowns.displacement(other.body.space), patches: other.shapesAt(own.map(({ place }) => place)) },
        space.frame.finite,
      );
    });
    this.couplings = this.groups.map(({ integral }) => integral.operands);
    this.unsymmetric = this.groups.length > 0 && (ledger.friction > 0 || space.frame.finite);
  }

  protected travel(x: Float64Array): (index: number) => number {
    const { skin } = this;
    const movesOf = (body: Body): Float64Array =>
      interpolate(body.space.chartShapes(body, body.surface.anchors()), this.incrementOf(body, x), 3);
    const own = movesOf(skin.body);
    const boxes = this.others.bodies.map((body) => boundsOf(movesOf(body)));
    return (index) => {
      const move = pointAt(own, 3 * skin.sites[index].facet * skin.body.surface.cornerCount);
      return Math.max(...boxes.map(({ min, max }) => norm(subtract(move, min)) + distance(min, max)));
    };
  }

  protected gapsAfter(x: Float64Array): [number, number][] {
    const after = (body: Body): Skin => new Skin(body, this.incrementOf(body, x));
    const moved = after(this.skin.body);
    const { sites } = moved;
    const furthest = sites.reduce(
      (most, site, i) => Math.max(most, distance(site.position, this.skin.sites[i].position)),
      0,
    );
    const matches =
      this.others.skins[0] === this.skin
        ? [...this.passed(moved, furthest), ...new Skins([moved]).matchOwn(furthest)]
        : new Skins(this.others.bodies.map(after)).match(sites, furthest, this.ledger.overlap);
    const gaps = new Map<number, number>();
    for (const match of matches) gaps.set(match.index, Math.min(gapOf(match), gaps.get(match.index) ?? Infinity));
    return [...gaps];
  }

  /** A body is paired with itself only nearby, so a long step could take a site right through a part that it faced. */
  private passed(moved: Skin, furthest: number): Match[] {
    const paired = new Set(this.pairs().map(({ match }) => match.index));
    const distant = this.others.matchOwn(2 * furthest).filter(({ index }) => !paired.has(index));
    const spots = moved.spotsAt(distant.map(({ place }) => place));
    return distant.map((match, i) => ({ ...match, ...spots[i], site: moved.sites[match.index] }));
  }

  private incrementOf({ space }: Body, x: Float64Array): Float64Array {
    return this.unknowns.displacement(space).read(x, 3);
  }
}

/** At the root of a notch a site faces itself, and would keep any pressure. Noise on the nodes tells such a pair. */
function distinct(skin: Skin, matches: Match[]): Match[] {
  const noise = skin.body.space.nodes.map((_, i) => Math.sin(i * i));
  const [own, other] = [matches.map(({ site }) => site), matches.map(({ place }) => place)].map((places) =>
    interpolate(skin.shapesAt(places), noise, 3),
  );
  return matches.filter((_, i) => distance(pointAt(own, 3 * i), pointAt(other, 3 * i)) > 1e-6);
}
