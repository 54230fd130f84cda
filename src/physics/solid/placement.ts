import { FacetTree } from '../../geometry/nearest.ts';
import type { Point } from '../../geometry/types.ts';
import { add, pointAt, subtract } from '../../geometry/vector.ts';
import type { Model } from '../../model/model.ts';
import type { StageSpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { GridSpace } from '../../spaces/grid/grid-space.ts';
import { MeshSpace } from '../../spaces/mesh/mesh-space.ts';
import { bodyBeyond } from '../../spaces/region.ts';
import { CHART, DATUM, DISPLACEMENT, INITIAL, STRIDE, type Surface } from '../../spaces/surface.ts';
import { rowsWhere } from '../../spaces/table.ts';

/** From an initial position to the displacement that it is placed at. */
type Shift = (initial: Point) => Point;

/**
 * At finite strain, sets the bodies that a stage activates on the ground as it now lies: each place moves as the nearest
 * ground that it is joined to has. Else a gap would open under points, and the lowest elements would be stretched.
 */
export function placeOnGround(model: Model, { activate }: StageSpec): void {
  if (!model.frame.finite) return;
  const ground = model.activeBodies().filter(({ spec }) => !activate.includes(spec.name));
  const waiting = new Set(model.bodies.filter(({ spec, origin }) => activate.includes(spec.name) && !origin));
  // One lift may lie on another that comes with it.
  for (let left = Infinity; waiting.size < left;) {
    left = waiting.size;
    for (const body of waiting) {
      const joined = ground.filter((other) => model.joined(body, other));
      const shift = joined.some(({ moved }) => moved) && shiftOf(body, joined);
      if (!shift) continue;
      place(body, shift, ground);
      for (const surface of [body.surface, ...model.followers()])
        if (surface.body === body) placeSurface(surface, shift);
      ground.push(body);
      waiting.delete(body);
    }
  }
}

/** The displacement of a body counts from its activation, also if it had moved before it was taken out. */
export function restartDisplacement(model: Model, { activate }: StageSpec): void {
  const ground = model.activeBodies().filter(({ spec }) => !activate.includes(spec.name));
  for (const body of model.bodies.filter(({ spec }) => activate.includes(spec.name))) {
    const { sites, space } = body;
    sites.datum.set(sites.displacement);
    for (const tracer of model.tracers.keys()) if (tracer.body === body) tracer.resetDisplacement();
    if (!(space instanceof MeshSpace)) continue;
    for (const node of ownNodes(space, body, ground)) space.datum.set(pointAt(space.displacement, 3 * node), 3 * node);
  }
}

function shiftOf(body: Body, ground: readonly Body[]): Shift | undefined {
  const { dimension } = body.space.frame;
  const beds = ground.flatMap(({ surface }) =>
    Array.from(
      rowsWhere(surface.count, (facet) => bodyBeyond(surface, facet, [body]) !== undefined),
      (facet) => surface.polygon(facet),
    ),
  );
  if (beds.length === 0) return undefined;
  const cornersOf = (bed: number[], part: number): Point[] =>
    Array.from({ length: dimension }, (_, corner) => pointAt(bed, corner * STRIDE + part));
  const corners = Float64Array.from(beds.flatMap((bed) => cornersOf(bed, INITIAL).flat()));
  const tree = new FacetTree({ dimension, corners });
  return (initial) => {
    const { facet = 0, weights = [1, 0, 0] } = tree.nearest(initial) ?? {};
    return cornersOf(beds[facet], DISPLACEMENT).reduce((sum, move, i) => add(sum, move, weights[i]), [0, 0, 0]);
  };
}

function place(body: Body, shift: Shift, ground: readonly Body[]): void {
  const { sites, space } = body;
  body.moved = true;
  for (const column of [sites.expansion, sites.materialExpansion, sites.lastDilation]) column.fill(0);
  if (space instanceof MeshSpace) placeNodes(space, body, shift, ground);
  if (space instanceof GridSpace && !space.fixed) {
    sites.chart.set(sites.initial);
    sites.edges.set(sites.initialEdges);
    space.domain?.prepare?.(sites, space.frame.dimension);
    for (const places of [sites.chart, sites.corners])
      for (let at = 0; at < places.length; at += 3)
        places.set(add(pointAt(places, at), shift(pointAt(places, at))), at);
  }
  for (let at = 0; at < 3 * sites.count; at += 3)
    displace(sites.displacement, at, sites.datum, at, shift(pointAt(sites.initial, at)));
}

function ownNodes(space: MeshSpace, body: Body, ground: readonly Body[]): Set<number> {
  const own = new Set(space.meshOf(body).numbers);
  for (const other of ground.filter((each) => each.space === space))
    for (const node of space.meshOf(other).numbers) own.delete(node);
  return own;
}

function placeNodes(space: MeshSpace, body: Body, shift: Shift, ground: readonly Body[]): void {
  for (const node of ownNodes(space, body, ground))
    displace(space.displacement, 3 * node, space.datum, 3 * node, shift(pointAt(space.initialNodes, 3 * node)));
}

function placeSurface({ body, facets: { corners } }: Surface, shift: Shift): void {
  for (let at = 0; at < corners.length; at += STRIDE) {
    const initial = pointAt(corners, at + INITIAL);
    const move = shift(initial);
    displace(corners, at + DISPLACEMENT, corners, at + DATUM, move);
    if (!body.space.fixed) corners.set(add(initial, move), at + CHART);
  }
}

/** The datum moves too, since being placed is no displacement. */
function displace(displacements: Float64Array, at: number, data: Float64Array, datumAt: number, move: Point): void {
  data.set(add(pointAt(data, datumAt), subtract(move, pointAt(displacements, at))), datumAt);
  displacements.set(move, at);
}

export function resetDisplacement(model: Model): void {
  for (const { sites, space } of model.bodies) {
    sites.datum.set(sites.displacement);
    if (space instanceof MeshSpace) space.datum.set(space.displacement);
  }
  for (const tracer of model.tracers.keys()) tracer.resetDisplacement();
}
