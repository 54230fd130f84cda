import { localIn } from '../../geometry/mesh/locate.ts';
import type { Point } from '../../geometry/types.ts';
import { norm, transform, unit } from '../../geometry/vector.ts';
import { invert } from '../../math/tensor.ts';
import { namesOf, type Setting } from '../../model/condition.ts';
import type { Archive } from '../../spaces/archive.ts';
import type { Body } from '../../spaces/body.ts';
import type { Patches } from '../../spaces/patches.ts';
import { surfaceSites, type SurfaceSite } from '../../spaces/surface-sites.ts';
import { INITIAL, NORMAL, type Surface } from '../../spaces/surface.ts';
import { rowsWhere } from '../../spaces/table.ts';
import type { Term } from '../../terms/term.ts';
import { bondTerms, type Seam } from './bond.ts';
import { PARTNER } from './touching.ts';

/** Elements lead unless their nodes are this many cells apart, because their tractions never leave their nodes. */
const ELEMENTS_FIRST = 1.5;

/** A surface of one body that is bonded to another, whichever of their elements have become points. */
export class Joint {
  private readonly reaction: Seam['reaction'];

  constructor(
    private readonly name: string,
    /** On the body, and on its points if it converts. */
    readonly surfaces: Surface[],
    readonly partner: Body,
    public leader: Seam['leader'],
    reaction?: Seam['reaction'],
  ) {
    this.reaction = reaction;
  }

  terms(setting: Setting): Term[] {
    const { partner, leader, reaction } = this;
    const remaining = partner.converted && partner.remainingElements();
    return this.pairs().flatMap(({ name, surface, other }) => {
      if (!setting.bodies.includes(surface.body) || !setting.bodies.includes(other)) return [];
      const isOwn = (facet: number): boolean =>
        !remaining || Boolean(remaining[surface.facets.state[facet + PARTNER]]) === (other === partner);
      const part = surface.pick(rowsWhere(surface.count, isOwn));
      const { sites, patches } = surfaceSites(part);
      if (sites.length === 0) return [];
      const opposite = shapesOpposite(other, part, sites);
      return bondTerms(
        { name, bodies: [surface.body, other], sites, patches: [patches, opposite], leader, reaction },
        setting,
      );
    });
  }

  /** A bond that has lapsed starts again with no traction. */
  forgetIfLapsed(): void {
    for (const { name, surface, other } of this.pairs())
      if (!surface.body.active || !other.active)
        for (const { space } of [surface.body, other]) space.memory.forget(name);
  }

  archive(archive: Archive): void {
    this.leader = archive.number('leader', this.leader) === 0 ? 0 : 1;
    for (const surface of this.surfaces) surface.archive(archive.of('surface', ...namesOf(surface.body)));
  }

  private pairs(): { name: string; surface: Surface; other: Body }[] {
    const { partner } = this;
    return this.surfaces.flatMap((surface, i) =>
      [partner, ...(partner.converted ? [partner.converted] : [])].map((other, j) => ({
        name: `${this.name} ${i} ${j}`,
        surface,
        other,
      })),
    );
  }
}

/** The other body's shape functions at the same material places, even where its facets only come near them. */
function shapesOpposite(other: Body, surface: Surface, sites: readonly SurfaceSite[]): Patches {
  const { mesh, space } = other;
  const host = sites.map(({ facet }) => (mesh ? surface.facets.state[facet + PARTNER] : -1));
  const chart = new Float64Array(3 * sites.length);
  sites.forEach(({ initial, position }, site) =>
    chart.set(mesh ? localIn(mesh, host[site], initial) : space.fixed ? initial : position, 3 * site),
  );
  return space.chartShapes(other, { count: sites.length, host, chart });
}

/** The side of a joint with the closer nodes. */
export function finerSide(surface: Surface, partner: Body): Seam['leader'] {
  const { body, facets } = surface;
  let balance = 0;
  for (let facet = 0; facet < surface.count; facet++) {
    const [place, normal] = [surface.centre(facet, INITIAL), unit(surface.centre(facet, NORMAL))];
    const own = nodeSpacing(body, facets.host[facet], place, normal);
    balance += Math.log(own / nodeSpacing(partner, facets.state[facet + PARTNER], place, normal)) / surface.count;
  }
  return balance > 1e-6 ? 1 : 0;
}

/** Along a surface with this normal. */
function nodeSpacing(body: Body, host: number, place: Point, normal: Point): number {
  const { mesh, space } = body;
  const perCell = new Float64Array(9);
  const volume = Math.abs(invert(space.cellEdges(body, host, place), perCell));
  const width = (volume * norm(transform(perCell, 0, normal))) ** (1 / (space.frame.dimension - 1));
  return mesh ? width / (mesh.types[host].degree * ELEMENTS_FIRST) : width;
}
