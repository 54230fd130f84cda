import { InputError } from '../../errors.ts';
import type { Point } from '../../geometry/types.ts';
import { add, describePoint, unit } from '../../geometry/vector.ts';
import type { Model } from '../../model/model.ts';
import { flows } from '../../problem/regime.ts';
import type { StageSpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { GridSpace } from '../../spaces/grid/grid-space.ts';
import { bodyBeyond } from '../../spaces/region.ts';
import { cellSize } from '../../spaces/space.ts';
import { INITIAL, NORMAL } from '../../spaces/surface.ts';
import { finalGravity } from '../conditions/gravity.ts';
import { bordersOf } from './borders.ts';
import { hasFriction } from './limits.ts';
import { holdsWater, type WaterSpec } from './porosity.ts';

/** The share by which two weights of water may differ as rounding. */
const ROUNDED = 0.005;
/** The least upward part of the normal of what counts as the ground's surface. */
const UPWARD = 0.1;

/** What is legal about the water in a stage that has just been entered, but seldom meant. */
export function waterNotes(model: Model, stage: StageSpec, water: WaterSpec): string[] {
  const { stages } = model.problem;
  const index = stages.indexOf(stage);
  return [
    ...idleDrains(stage, stages.slice(index)),
    ...twoWeights(model, stage, water),
    ...(flows(stage) ? borderWarnings(model, stage) : []),
    // The pit that is dug in a body with pore water may well be dry.
    ...model
      .activeBodies()
      .filter((body) => index === 0 || (stage.deactivate.length > 0 && !holdsWater(body)))
      .flatMap((body) => openWater(model, body, water))
      .slice(0, 1),
  ];
}

/** Bodies that drain the ground by default, though they are no soil, and seals that the grid lets water through. */
function borderWarnings(model: Model, stage: StageSpec): string[] {
  const bodies = model.activeBodies();
  const grounds = bodies.filter(holdsWater);
  const warnings = new Set<string>();
  const drained = new Set<Body>();
  for (const ground of grounds) {
    for (const { facet, other, seals } of bordersOf(ground, { bodies, joined: model.joined })) {
      const { name, impermeable } = other.spec;
      if (!seals) drained.add(ground);
      if (!seals && impermeable === undefined && !other.substance.spec.porosity && !hasFriction(other))
        warnings.add(
          `"${name}" drains "${ground.spec.name}" where they touch, because it has no pore water of its own: ` +
            'give it "impermeable: true" to seal that face, or "impermeable: false" if it is a drain',
        );
      if (seals && leaks(ground, facet, grounds))
        warnings.add(
          `water passes through "${name}", because the points on its two sides share nodes of the grid: ` +
            `refine the grid until it is ${ground.space.degree + 1} cells thick, or use elements for the ground`,
        );
    }
  }
  if (stage.regime.flow === 'steady') checkDrained(model, stage, drained);
  return [...warnings];
}

/** Whether ground across the seal at a facet shares a node with the ground before it. */
function leaks(ground: Body, facet: number, grounds: readonly Body[]): boolean {
  const { space, surface, tolerance } = ground;
  if (!(space instanceof GridSpace)) return false;
  const [centre, normal] = [surface.centre(facet, INITIAL), unit(surface.centre(facet, NORMAL))];
  const nodesAt = (point: Point): number[] => space.background.nodesOf(space.background.cellAt(...point));
  const spacing = cellSize(ground, -1, centre) / 4;
  for (let i = 0.5; i < 4 * (space.degree + 1); i++) {
    const across = add(centre, normal, i * spacing);
    if (grounds.some((other) => other.space === space && other.solid.contains(across, 0)))
      return nodesAt(add(centre, normal, -tolerance)).some((node) => nodesAt(across).includes(node));
  }
  return false;
}

/** Steady flow leaves the pressure open in ground that no drain reaches. Those in `drained` lie against one. */
function checkDrained(model: Model, stage: StageSpec, drained: Set<Body>): void {
  const grounds = model.activeBodies().filter(holdsWater);
  for (const { spec, regions } of model.conditionsInForce())
    if (spec.quantity.kind === 'pore-pressure') for (const { body } of regions) if (body.active) drained.add(body);
  for (const body of drained) {
    const others = grounds.filter((other) => !drained.has(other) && model.joined(body, other));
    for (let facet = 0; facet < body.surface.count && others.length > 0; facet++)
      drained.add(bodyBeyond(body.surface, facet, others) ?? body);
  }
  const shut = grounds.find((body) => ![...drained].some(({ spec }) => spec === body.spec));
  if (!shut) return;
  throw new InputError(
    `"${shut.spec.name}" is sealed all round, so steady flow does not settle its pore pressure`,
    'Give it a "pore-pressure" condition, or use a long `duration` in place of `steady`.',
    stage.placeOf('steady'),
  );
}

function idleDrains({ conditions }: StageSpec, rest: readonly StageSpec[]): string[] {
  if (rest.some(flows)) return [];
  return conditions
    .filter(({ quantity }) => 'drains' in quantity)
    .map(({ name }) => `"${name}" does nothing, because no water flows from here on: use "type: consolidation"`);
}

function twoWeights(model: Model, stage: StageSpec, { density, unitWeight }: WaterSpec): string[] {
  const body = model.activeBodies().find(holdsWater);
  const defines = stage.conditions.some(({ quantity }) => quantity.kind === 'gravity');
  if (!body || density === undefined || !defines || stage.regime.inertia) return [];
  const weight = density * finalGravity(model, stage, body);
  if (weight === 0 || Math.abs(weight / unitWeight - 1) < ROUNDED) return [];
  return [
    `the water's density times gravity is ${Number(weight.toPrecision(4))}, but its unit-weight is ${unitWeight}, ` +
      'so hydrostatic water is not at rest: make them agree, or leave out its density',
  ];
}

/** Ground under the table that nothing presses on: its pore pressure then pulls it apart. */
function openWater(model: Model, body: Body, { table, unitWeight }: WaterSpec): string[] {
  const { dimension, interactions } = model.problem;
  const touches = interactions.some(({ kind, bodies }) => kind === 'contact' && bodies.includes(body.spec.name));
  if (table === undefined || touches) return [];
  const { surface, tolerance, spec } = body;
  const others = model.activeBodies().filter((other) => other !== body);
  const conditions = model
    .conditionsInForce()
    .filter(({ spec: { quantity } }) => !['gravity', 'pore-pressure', 'flux'].includes(quantity.kind));
  for (let facet = 0; facet < surface.count; facet++) {
    const centre = surface.centre(facet, INITIAL);
    const submerged =
      table - centre[dimension - 1] > tolerance && surface.centre(facet, NORMAL)[dimension - 1] > UPWARD;
    if (!submerged || bodyBeyond(surface, facet, others)) continue;
    if (conditions.some((condition) => condition.covers(body, surface.facets.parent[facet], centre))) continue;
    return [
      `the surface of "${spec.name}" at ${describePoint(centre, dimension)} is below the water table and has no load. ` +
        `Open water is a load of its own: add "pressure: ${unitWeight} * max(0, ${table} - ${'xyz'[dimension - 1]})" there`,
    ];
  }
  return [];
}
