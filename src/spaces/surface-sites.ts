import { simplexRule } from '../math/quadrature.ts';
import type { Point } from '../geometry/types.ts';
import { add, cross, norm, pointAt, scale, subtract, transform, unit } from '../geometry/vector.ts';
import { visitMap } from './mapping.ts';
import type { Patches } from './patches.ts';
import { simplicesOf } from './polygon.ts';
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

/** Integration points in the chart, each with all that corners hold and with the tangents of its piece. */
interface ChartRule extends Anchors {
  points: { facet: number; values: number[]; inChart: Tangents; initially: Tangents }[];
}

/** A rule that is split where the surface crosses cells. */
function chartRule(surface: Surface): ChartRule {
  const { cornerCount, body } = surface;
  const rule = simplexRule(cornerCount as 1 | 2 | 3, body.space.surfaceDegree);
  const points: ChartRule['points'] = [];
  for (let facet = 0; facet < surface.count; facet++) {
    const polygon = surface.polygon(facet);
    const pieces = body.space.fixed ? [polygon] : body.space.split(polygon, STRIDE);
    for (const simplex of pieces.flatMap((piece) => simplicesOf(piece, STRIDE))) {
      if (simplex.length < cornerCount * STRIDE) continue;
      rule.weights.forEach((weight, point) => {
        const values = new Array<number>(STRIDE).fill(0);
        for (let corner = 0; corner < cornerCount; corner++) {
          const share = rule.points[point * cornerCount + corner];
          for (let i = 0; i < STRIDE; i++) values[i] += share * simplex[corner * STRIDE + i];
        }
        points.push({
          facet,
          values,
          inChart: tangentsOf(simplex, STRIDE, CHART, weight),
          initially: tangentsOf(simplex, STRIDE, INITIAL, weight),
        });
      });
    }
  }
  const chart = new Float64Array(3 * points.length);
  points.forEach(({ values }, point) => chart.set(pointAt(values, CHART), 3 * point));
  return { count: points.length, host: points.map(({ facet }) => surface.facets.host[facet]), chart, points };
}

/** The points of the same rule, with nothing but their outward areas in the chart. */
export function areaRule(surface: Surface): { count: number; chart: Float64Array; areas: Float64Array } {
  const { cornerCount, body } = surface;
  const { space } = body;
  const { points, weights } = simplexRule(cornerCount as 2 | 3, space.surfaceDegree);
  const chart: number[] = [];
  const areas: number[] = [];
  for (let facet = 0; facet < surface.count; facet++) {
    const polygon: number[] = [];
    for (let corner = 0; corner < cornerCount; corner++) polygon.push(...surface.corner(facet, corner, CHART));
    for (const piece of space.fixed ? [polygon] : space.split(polygon, 3)) {
      for (const simplex of simplicesOf(piece, 3)) {
        if (simplex.length < 3 * cornerCount) continue;
        const area = cross(...tangentsOf(simplex, 3, 0, 1));
        for (let point = 0; point < weights.length; point++) {
          for (let axis = 0; axis < 3; axis++) {
            let sum = 0;
            for (let corner = 0; corner < cornerCount; corner++)
              sum += points[point * cornerCount + corner] * simplex[3 * corner + axis];
            chart.push(sum);
          }
          const weight = weights[point] * space.frame.breadth(chart[chart.length - 3]);
          areas.push(weight * area[0], weight * area[1], weight * area[2]);
        }
      }
    }
  }
  return { count: chart.length / 3, chart: new Float64Array(chart), areas: new Float64Array(areas) };
}

export function surfaceSites(surface: Surface): SurfaceSites {
  const { body, cornerCount } = surface;
  const { space } = body;
  const { frame } = space;
  const rule = chartRule(surface);
  const start = rule.points.map(({ values, initially }) => ({
    position: pointAt(values, INITIAL),
    tangents: initially,
  }));
  const now = rule.points.map(({ values, inChart }) => ({ position: pointAt(values, CHART), tangents: inChart }));
  if (space.convected) {
    const shapes = space.chartShapes(body, rule);
    const place = (nodes: Float64Array, placed: typeof now): void =>
      visitMap(frame, shapes, nodes, (site, position, jacobian) => {
        const [first, second] = rule.points[site].inChart;
        placed[site] = {
          position: pointAt(position, 0),
          tangents: [transform(jacobian, 0, first), transform(jacobian, 0, second)],
        };
      });
    if (space.initialNodes) place(space.initialNodes, start);
    place(space.nodes, now);
  }
  const sizes = Array.from({ length: surface.count }, (_, facet) =>
    cellSize(body, surface.facets.host[facet], surface.centre(facet, CHART)),
  );
  const sites = rule.points.map(({ facet, values }, site): SurfaceSite => {
    const { position: initial, tangents: initially } = start[site];
    const { position, tangents } = now[site];
    const size = sizes[facet];
    const outward = cross(...initially);
    const whole = cornerCount === frame.dimension;
    const extent = whole ? norm(outward) : cornerCount === 2 ? norm(initially[0]) : 1;
    const smoothNormal = unit(pointAt(values, NORMAL));
    return {
      facet,
      initial,
      displacement: pointAt(values, DISPLACEMENT),
      position,
      tangents: [tangents[0], scale(tangents[1], frame.breadth(position[0]))],
      area: whole ? extent * frame.breadth(initial[0]) : extent,
      normal: whole ? unit(outward) : smoothNormal,
      smoothNormal,
      size,
      reach: extent * size ** (frame.dimension - cornerCount) * frame.breadth(Math.max(initial[0], size / 4)),
    };
  });
  return { sites, patches: body.sample(rule) };
}

/** Where a site lies after a step that moved it by `move`, as moments see it. */
export function positionAfter(surface: Surface, site: SurfaceSite, move: Point): Point {
  return surface.body.space.frame.finite ? add(site.position, move) : site.position;
}

function tangentsOf(simplex: number[], stride: number, part: number, weight: number): Tangents {
  const edge = (corner: number): Point => subtract(pointAt(simplex, corner * stride + part), pointAt(simplex, part));
  if (simplex.length === 3 * stride) return [scale(edge(1), weight / 2), edge(2)];
  return [simplex.length === 2 * stride ? scale(edge(1), weight) : [0, 0, 0], [0, 0, 1]];
}
