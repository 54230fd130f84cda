import { areaNormal, cornersOf, facetCount } from '../../geometry/facets.ts';
import { FacetTree } from '../../geometry/nearest.ts';
import type { Facets, Point } from '../../geometry/types.ts';
import { add, distance, dot, subtract, unit } from '../../geometry/vector.ts';
import type { Body } from '../../spaces/body.ts';
import { INITIAL, NORMAL } from '../../spaces/surface.ts';
import type { Match } from './opponent.ts';
import type { RigidBody } from './rigid-body.ts';
import type { Place, Skin } from './skin.ts';
import { bulge } from './smoothing.ts';

/** Facets whose normals have a smaller product meet in an edge of the true surface. */
const SMOOTH = Math.cos((25 * Math.PI) / 180);

/** The curved surface that the flat facets of a mesh stand for. */
class Rounding {
  readonly tree: FacetTree;
  private readonly around = new Map<string, Point[][]>();
  private readonly bows: number[][] = [];

  constructor(private readonly facets: Facets) {
    this.tree = new FacetTree(facets);
    for (let facet = 0; facet < facetCount(facets); facet++) {
      const corners = cornersOf(facets, facet);
      for (const key of corners.map(String)) this.around.set(key, [...(this.around.get(key) ?? []), corners]);
    }
  }

  /** Over the facet: a parabola along each of its edges. */
  heightAt({ facet, weights }: Place): number {
    const bows = (this.bows[facet] ??= this.bowsOf(cornersOf(this.facets, facet)));
    return bows.reduce((sum, bow, i) => sum + bow * weights[i] * weights[(i + 1) % this.facets.dimension], 0);
  }

  /** An edge bows only as far as both its ends say, so a flat stays flat beside a chamfer. An end at a rim has no say. */
  private bowsOf(corners: Point[]): number[] {
    const flat = unit(areaNormal(corners));
    return corners.slice(0, corners.length === 2 ? 1 : 3).map((from, i) => {
      const to = corners[(i + 1) % corners.length];
      const ends = [this.endOf(from, to, flat), this.endOf(to, from, flat)];
      const [less, more] = ends.sort((a, b) => Math.abs(a.bow) - Math.abs(b.bow));
      if (less.atRim) return more.bow;
      return more.atRim || less.bow * more.bow > 0 ? less.bow : 0;
    });
  }

  /** The normal at the end has the weights of Max (1999). */
  private endOf(end: Point, start: Point, flat: Point): { bow: number; atRim: boolean } {
    const edge = subtract(end, start);
    let normal: Point = [0, 0, 0];
    let atRim = false;
    for (const corners of this.around.get(String(end)) ?? []) {
      const outward = areaNormal(corners);
      const weight = corners.reduce((product, corner) => product / (distance(corner, end) ** 2 || 1), 1);
      if (dot(unit(outward), flat) > SMOOTH) normal = add(normal, outward, weight);
      else atRim ||= dot(unit(outward), unit(edge)) > 0.4;
    }
    return { bow: dot(edge, unit(normal)), atRim };
  }
}

const roundings = new WeakMap<Facets, Rounding>();

function roundingOf(facets: Facets): Rounding {
  const rounding = roundings.get(facets) ?? new Rounding(facets);
  roundings.set(facets, rounding);
  return rounding;
}

/** Shapes and quadratic elements know their own curves. */
function isFlatMesh({ spec, solid, mesh }: Pick<Body, 'spec' | 'solid' | 'mesh'>): boolean {
  return spec.shape.kind === 'mesh' && solid.facets.sag === 0 && (mesh?.types[0].degree ?? 1) === 1;
}

/** Of the true surface over a skin. Cells cut the facets of a curved shape, and its skin is curved only between the cuts. */
function heightOn(skin: Skin, place: Place): number {
  const { body } = skin;
  const {
    surface,
    solid: { facets },
  } = body;
  if (facets.sag === 0 && !isFlatMesh(body)) return 0;
  const parent = surface.facets.parent[place.facet];
  const found = roundingOf(facets).tree.nearest(skin.initialAt(place), body.tolerance, (facet) => facet === parent);
  if (!found) return 0;
  if (facets.sag === 0) return roundingOf(facets).heightAt(found);
  const whole = bulge(cornersOf(facets, parent), cornersOf(facets, parent, facets.normals), found.weights);
  return whole - bulge(surface.corners(place.facet, INITIAL), surface.corners(place.facet, NORMAL), place.weights);
}

/** By how much the gap of a match exceeds that between the curves which its facets stand for. */
export function facetingOf(skin: Skin, { site, skin: other, place, onRidge }: Match, rigid?: RigidBody): number {
  const opposite = other
    ? heightOn(other, place)
    : rigid && !onRidge && isFlatMesh(rigid)
      ? roundingOf(rigid.solid.facets).heightAt(place)
      : 0;
  return heightOn(skin, site) + opposite;
}
