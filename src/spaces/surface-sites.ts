import { simplexRule } from '../math/quadrature.ts';
import type { Point } from '../geometry/types.ts';
import { add, cross, norm, pointAt, scale, unit } from '../geometry/vector.ts';
import { gatherRows } from '../math/arrays.ts';
import { visitMap } from './mapping.ts';
import type { Patches } from './patches.ts';
import { cellSize, type Anchors } from './space.ts';
import { CHART, DISPLACEMENT, INITIAL, NORMAL, STRIDE, type Surface } from './surface.ts';

type Tangents = [Point, Point];

/** An integration point on a surface. */
export interface SurfaceSite {
  facet: number;
  initial: Point;
  displacement: Point;
  /** At the start of the step. At small strain, that is where it began. */
  position: Point;
  /** Their cross product is its outward area at the start of the step. In the plane, the second lies along z. */
  tangents: Tangents;
  /** The initial area and the outward normal of the facet. A point or an edge has its share of length as its area. */
  area: number;
  normal: Point;
  /** The initial normal of the true surface, which has no kinks between facets. */
  smoothNormal: Point;
  /** The size of the cell or element. */
  size: number;
  /** The area that it stands for in a penalty: never zero, even on the axis, on an edge or at a point. */
  reach: number;
}

export interface SurfaceSites {
  sites: SurfaceSite[];
  patches: Patches;
}

/** A rule that is split where the surface crosses cells, with the first `width` numbers that corners hold. */
function chartRule(
  surface: Surface,
  width: number,
): Anchors & { facets: Int32Array; values: Float64Array; tangents: Float64Array } {
  const { cornerCount, body } = surface;
  const { fixed, lattice, surfaceDegree, backend } = body.space;
  const { points, weights } = simplexRule(cornerCount as 1 | 2 | 3, surfaceDegree);
  const [pieces, parents] =
    fixed || lattice ? [surface] : surface.replaced((polygon) => body.space.split(polygon, STRIDE));
  const [facets, values, tangents] = backend.tables.ask('surfaceRule', [
    ...((!fixed && lattice) || new Array<number>(8).fill(0)),
    ...[pieces.count, cornerCount, STRIDE, width, pieces.facets.corners],
    ...[weights.length, new Float64Array(points), new Float64Array(weights)],
  ]);
  const count = facets.length;
  const chart = width === 3 ? values : new Float64Array(3 * count);
  for (let at = 0; at < count && width > 3; at++)
    for (let i = 0; i < 3; i++) chart[3 * at + i] = values[width * at + i];
  const host = body.mesh ? gatherRows(pieces.facets.host, 1, facets) : new Int32Array(count).fill(-1);
  return { count, host, chart, facets: parents ? facets.map((piece) => parents[piece]) : facets, values, tangents };
}

/** The points of that rule, with nothing but their outward areas n dA in the chart. */
export function areaRule(surface: Surface): Anchors & { areas: Float64Array } {
  const { frame } = surface.body.space;
  const rule = chartRule(surface, 3);
  const { chart, tangents: t } = rule;
  const areas = new Float64Array(chart.length);
  for (let to = 0, at = 0; to < areas.length; to += 3, at += 6) {
    const breadth = frame.breadth(chart[to]);
    areas[to] = breadth * (t[at + 1] * t[at + 5] - t[at + 2] * t[at + 4]);
    areas[to + 1] = breadth * (t[at + 2] * t[at + 3] - t[at] * t[at + 5]);
    areas[to + 2] = breadth * (t[at] * t[at + 4] - t[at + 1] * t[at + 3]);
  }
  return { ...rule, areas };
}

export function surfaceSites(surface: Surface): SurfaceSites {
  const { body, cornerCount } = surface;
  const { space } = body;
  const { frame } = space;
  const rule = chartRule(surface, STRIDE);
  const { values } = rule;
  const shapes = space.chartShapes(body, rule);
  // Where nodes move with the material, they say where the chart lies, and where it began.
  const [positions, tangents] = [values.slice(), rule.tangents.slice()];
  const place = (nodes: Float64Array, part: number): void =>
    visitMap(frame, shapes, nodes, (site, position, J) => {
      for (let i = 0; i < 3; i++) {
        positions[STRIDE * site + part + i] = position[i];
        for (let at = 12 * site, t = rule.tangents; at < 12 * site + 6; at += 3)
          tangents[at + 2 * part + i] = J[3 * i] * t[at] + J[3 * i + 1] * t[at + 1] + J[3 * i + 2] * t[at + 2];
      }
    });
  if (space.initialNodes) place(space.initialNodes, INITIAL);
  if (space.convected) place(space.nodes, CHART);
  const whole = cornerCount === frame.dimension;
  const sites: SurfaceSite[] = [];
  for (let site = 0, size = 0; site < rule.count; site++) {
    const facet = rule.facets[site];
    if (facet !== sites.at(-1)?.facet) size = cellSize(body, surface.facets.host[facet], surface.centre(facet, CHART));
    const initial = pointAt(positions, STRIDE * site + INITIAL);
    const position = pointAt(positions, STRIDE * site + CHART);
    const along = pointAt(tangents, 12 * site + 6);
    const outward = cross(along, pointAt(tangents, 12 * site + 9));
    const extent = whole ? norm(outward) : cornerCount === 2 ? norm(along) : 1;
    const smoothNormal = unit(pointAt(values, STRIDE * site + NORMAL));
    sites.push({
      facet,
      initial,
      displacement: pointAt(values, STRIDE * site + DISPLACEMENT),
      position,
      tangents: [pointAt(tangents, 12 * site), scale(pointAt(tangents, 12 * site + 3), frame.breadth(position[0]))],
      area: whole ? extent * frame.breadth(initial[0]) : extent,
      normal: whole ? unit(outward) : smoothNormal,
      smoothNormal,
      size,
      reach: extent * size ** (frame.dimension - cornerCount) * frame.breadth(Math.max(initial[0], size / 4)),
    });
  }
  return { sites, patches: space.convected ? shapes.with({ coordinates: space.nodes }) : shapes };
}

/** Where a site lies after a step that moved it by `move`, as moments see it. */
export function positionAfter(surface: Surface, site: SurfaceSite, move: Point): Point {
  return surface.body.space.frame.finite ? add(site.position, move) : site.position;
}
