import { addTo } from '../math/arrays.ts';
import type { Body } from './body.ts';
import { GRADIENT } from './frame.ts';
import { interpolate } from './patches.ts';

/** Carries a body's sites and surface along with a step's nodal displacement. */
export function moveBody(body: Body, increment: Float64Array): void {
  const { sites, space, patches } = body;
  const moves = interpolate(patches, increment, 3);
  addTo(sites.displacement, moves);
  body.surface.move(increment);
  body.moved ||= space.frame.finite;
  if (space.fixed) return;
  addTo(sites.chart, moves);
  stretchDomains(body, increment);
  if (sites.widths.corners > 0) {
    const count = sites.corners.length / 3;
    const shapes = space.chartShapes(body, { count, host: new Int32Array(count).fill(-1), chart: sites.corners });
    addTo(sites.corners, interpolate(shapes, increment, 3));
  }
}

/** Their edges are multiplied by ΔF = I + ∇Δu. */
function stretchDomains({ sites: { count, edges }, patches, space }: Body, increment: Float64Array): void {
  const { dimension } = space.frame;
  const slopes = interpolate(patches, increment, 3, GRADIENT, dimension);
  for (let site = 0; site < count; site++) {
    for (let at = 9 * site, H = 3 * dimension * site; at < 9 * site + dimension; at++) {
      const x = edges[at];
      const y = edges[at + 3];
      const z = edges[at + 6];
      for (let i = 0; i < dimension; i++)
        edges[at + 3 * i] += slopes[H + i] * x + slopes[H + 3 + i] * y + (dimension === 3 ? slopes[H + 6 + i] * z : 0);
    }
  }
}
