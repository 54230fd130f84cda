import { areaNormal } from '../../geometry/facets.ts';
import type { Point } from '../../geometry/types.ts';
import { add, describePoint, distance, dot, norm, unit } from '../../geometry/vector.ts';
import { largestMagnitude } from '../../math/arrays.ts';
import type { Model } from '../../model/model.ts';
import type { Component } from '../../model/physics.ts';
import type { StageSpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { cellSize } from '../../spaces/space.ts';
import { CHART, DISPLACEMENT, INITIAL, NORMAL } from '../../spaces/surface.ts';
import type { Solution, Step } from '../../terms/term.ts';
import { NORMAL_DIRECTION } from './prescribed-motion.ts';
import { ownDirections, STATE_WIDTH, TRACTION } from './support-state.ts';
import { supportsInForce, type Support } from './support.ts';

/** A traction this many times any stress in the body goes into another support. Penalties that disagree give hundreds. */
const UNCARRIED = 20;
/** A strain below this is rounding. */
const ROUNDING = 1e-7;
/** A roller is in doubt once this share of its surface has turned by this many degrees. */
const TURNED = { share: 0.2, degrees: 5 };

/** Warns of supports that do not do what they were meant to. */
export class SupportChecks implements Component {
  private readonly told = new Set<string>();

  constructor(private readonly model: Model) {}

  enter(stage: StageSpec): void {
    for (const { spec, timing, regions } of supportsInForce(this.model)) {
      if (spec.quantity.kind !== 'rotation' || timing.stage !== stage || regions.length === 0) continue;
      if (!this.model.frame.finite || Math.abs(timing.loadAt(0, { initial: [0, 0, 0] }, 0)) < 180) continue;
      this.warn(
        `"${spec.name}" turns by 180° or more at once, so it takes the short way round: let its angle grow from 0, in a ramp or with t`,
      );
    }
  }

  afterStep({ step }: Solution): void {
    if (!step.stage.regime.deforms) return;
    const supports = supportsInForce(this.model);
    for (const { spec, tie } of supports) {
      if (!tie?.overruled) continue;
      this.warn(
        `the tie "${spec.name}" does not move as "${tie.overruled.spec.name}" says, since it has one motion, the mean of the last support on it: drive it by one support, evenly`,
      );
    }
    // The axis has no name to give, and a wall or a whole body no place.
    const placed = supports.filter(
      ({ spec: { name, where } }) => where && where.locus?.kind !== 'wall' && name[0] !== '\0',
    );
    for (const body of step.last ? this.model.activeBodies() : []) {
      this.checkAgreement(body, placed, step);
      for (const support of placed.filter((support) => hasTurned(support, body))) {
        this.warn(
          `the roller "${support.spec.name}" holds the initial normal of "${body.spec.name}", whose surface has turned by over ${TURNED.degrees}°: use contact with a rigid body for a surface that turns or slides on a curve`,
        );
      }
    }
  }

  private checkAgreement(body: Body, supports: readonly Support[], step: Step): void {
    const { stress, porePressure } = body.sites;
    const carried = largestMagnitude(stress) + largestMagnitude(porePressure) + ROUNDING * body.typical().shear;
    const peaks = supports.flatMap((support) => placesAbove(UNCARRIED * carried, support, body));
    // Supports that stand still agree, and may carry a load that is put straight on them.
    for (const first of peaks.filter(({ moves }) => moves(step))) {
      const second = peaks.find(({ name, at }) => name !== first.name && distance(at, first.at) < 2 * first.size);
      if (!second) continue;
      return this.warn(
        `the supports "${first.name}" and "${second.name}" disagree near ${describePoint(first.at, body.space.frame.dimension, 3)}, so only the sum of their reactions means anything: let them agree there, or leave three cells between them`,
      );
    }
  }

  private warn(text: string): void {
    if (!this.told.has(text)) this.model.warnings.push(text);
    this.told.add(text);
  }
}

function placesAbove(
  traction: number,
  { spec, regions, motion }: Support,
  body: Body,
): { name: string; at: Point; size: number; moves(step: Step): boolean }[] {
  const region = regions.find((each) => each.body === body);
  const places = [];
  for (let row = 0; region && row < region.count; row++) {
    const { state, host } = region.facets;
    const own = ownDirections(region, row, motion.directions);
    if (!own.some((direction) => Math.abs(state[STATE_WIDTH * row + TRACTION + direction]) > traction)) continue;
    const at = region.centre(row, INITIAL);
    const spot = { initial: at, position: at, normal: unit(region.centre(row, NORMAL)) };
    places.push({
      moves: (step: Step) => own.some((direction) => motion.increment(direction, spot, step, 0) !== 0),
      name: spec.name,
      at,
      size: cellSize(body, host[row], region.centre(row, CHART)),
    });
  }
  return places;
}

function hasTurned(support: Support, body: Body): boolean {
  const { surface, space } = body;
  if (!space.frame.finite || !support.motion.directions.includes(NORMAL_DIRECTION)) return false;
  let [whole, turned] = [0, 0];
  for (let facet = 0; facet < surface.count; facet++) {
    if (!support.covers(body, surface.facets.parent[facet], surface.centre(facet, INITIAL))) continue;
    const initial = surface.corners(facet, INITIAL);
    const before = areaNormal(initial);
    const after = areaNormal(initial.map((corner, i) => add(corner, surface.corner(facet, i, DISPLACEMENT))));
    whole += norm(before);
    if (dot(unit(before), unit(after)) < Math.cos((TURNED.degrees * Math.PI) / 180)) turned += norm(before);
  }
  return turned > TURNED.share * whole;
}
