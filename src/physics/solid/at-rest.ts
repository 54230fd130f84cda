import { InputError } from '../../errors.ts';
import type { Point } from '../../geometry/types.ts';
import { pointAt } from '../../geometry/vector.ts';
import { gaussRule } from '../../math/quadrature.ts';
import type { Model } from '../../model/model.ts';
import type { StageSpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { gravitiesOn } from '../conditions/gravity.ts';
import { isSurfaceLoad } from '../conditions/surface-load.ts';
import { hydrostatic } from '../water/porosity.ts';
import { densityAt, startMaterial } from './initial-state.ts';
import { Plumb } from './plumb.ts';
import { initialiseMaterial } from './site-material.ts';

/** The most shear, as a share of the vertical stress, of ground that counts as level. */
const LEVEL = 0.01;

/** Sets the stress of level ground: the weight above each site, and K0 times its effective part sideways. */
export function setStressAtRest(model: Model, stage: StageSpec): void {
  const { problem } = model;
  const bodies = model.activeBodies();
  if (model.frame.model === 'plane-stress')
    throw new InputError(
      'a geostatic stage does not apply in plane stress',
      'Use plane strain.',
      stage.placeOf('type'),
    );
  if (bodies.some(({ moved }) => moved))
    throw new InputError(
      'a geostatic stage cannot follow a stage that has moved the ground',
      'Make it the first stage.',
      stage.placeOf('type'),
    );
  const up = problem.dimension - 1;
  const plumbs = bodies.map((body) => new Plumb(body.solid));
  for (const body of bodies) {
    const { sites } = body;
    if (body.spec.initial.stress) {
      model.notes.push(`"${body.spec.name}" starts from its own initial stress, not from K0`);
      startMaterial(body, stage);
      continue;
    }
    let floating = 0;
    for (let site = 0; site < sites.count; site++) {
      const point = pointAt(sites.initial, 3 * site);
      let top = point[up];
      let weight = 0;
      bodies.forEach((other, i) => {
        for (const [from, to] of plumbs[i].above(point)) {
          weight += weightOf(model, other, stage, point, from, to);
          top = Math.max(top, to);
        }
      });
      // Water that stands on the ground adds as much to the total stress as to the pore pressure.
      const vertical = Math.min(0, sites.porePressure[site] - weight - hydrostatic(problem.water, top));
      if (vertical === 0 && sites.porePressure[site] > 0) floating++;
      sites.stress.fill(0, 6 * site, 6 * site + 6);
      sites.stress[6 * site + up] = vertical;
    }
    if (!isSurcharged(model) && floating === sites.count && body.substance.law.plastic) {
      throw new InputError(
        `"${body.spec.name}" floats: its pore pressure is nowhere below the weight above it`,
        "Give the saturated density, in units that make density times gravity comparable with the water's unit-weight.",
        body.substance.spec.placeOf('density'),
      );
    }
    applyK0(model, body, stage);
  }
}

/** Sets a body's horizontal stresses to K0 times the vertical one that it has. */
export function applyK0(model: Model, body: Body, stage: StageSpec): void {
  const { stress, count } = body.sites;
  const up = model.frame.dimension - 1;
  for (let site = 0; site < count; site++) {
    const lateral = Math.min(0, stress[6 * site + up]) * lateralRatio(body, site);
    for (let axis = 0; axis < 3; axis++) if (axis !== up) stress[6 * site + axis] = lateral;
  }
  // Where there is shear or tension, it is the load beside a point that makes it yield.
  const isLevel = (site: number): boolean =>
    Math.hypot(...stress.subarray(6 * site + 3, 6 * site + 6)) <= -LEVEL * stress[6 * site + up];
  if (!initialiseMaterial(body, stage.duration).some(isLevel)) return;
  const outside = `K0 puts part of "${body.spec.name}" outside the yield surface`;
  if (body.substance.spec.numbers.has('pc')) model.notes.push(`${outside}; it is taken as normally consolidated there`);
  else
    model.warnings.push(
      `${outside}, so it starts at failure with another ratio: give a \`K0\` nearer 1, or more strength`,
    );
}

export function isSurcharged(model: Model): boolean {
  return model.conditionsInForce().some(isSurfaceLoad);
}

/** Whether a body starts from a K0 other than the ratio that its elasticity gives by itself. */
export function hasK0({ spec, substance }: Body): boolean {
  const { K0, numbers } = substance.spec;
  return !spec.initial.stress && (K0 !== undefined || numbers.has('friction') || numbers.has('M'));
}

/** Takes the stress that a step has left as the unstrained state. */
export function restartAtRest(body: Body, stage: StageSpec): void {
  const { expansion, materialExpansion, lastDilation, lastMeanStress, plasticStrain, dissipation } = body.sites;
  for (const column of [expansion, materialExpansion, lastDilation, lastMeanStress, plasticStrain, dissipation])
    column.fill(0);
  initialiseMaterial(body, stage.duration);
}

/** Of a column of unit section through one body. */
function weightOf(model: Model, body: Body, stage: StageSpec, point: Point, from: number, to: number): number {
  const { water, dimension } = model.problem;
  const table = water?.table ?? from;
  if (table > from && table < to)
    return weightOf(model, body, stage, point, from, table) + weightOf(model, body, stage, point, table, to);
  const gravities = gravitiesOn(body, model.conditionsInForce());
  const { points, weights } = gaussRule(3);
  return weights.reduce((sum, weight, i) => {
    const elevation = from + points[i] * (to - from);
    const [x, y, z] = point.with(dimension - 1, elevation);
    const downward = gravities.reduce(
      (total, { timing }) => total - timing.loadAt(dimension - 1, { initial: [x, y, z] }, stage.duration),
      0,
    );
    const density = densityAt(body.substance.spec, model.problem, { ...body.variablesAt(0), x, y, z });
    return sum + weight * (to - from) * downward * density;
  }, 0);
}

/** K0 as given. Else that of Jaky (1944) for a soil with friction, and that of a confined elastic column for the rest. */
function lateralRatio(body: Body, site: number): number {
  const { K0, numbers } = body.substance.spec;
  const variables = body.variablesAt(site);
  const value = (key: string): number | undefined => numbers.get(key)?.at(variables);
  if (K0) return K0.at(variables);
  const [friction, M, E, K, C10, C01] = ['friction', 'M', 'E', 'K', 'C10', 'C01'].map(value);
  const G = value('G') ?? 2 * ((C10 ?? 0) + (C01 ?? 0));
  if (friction !== undefined) return 1 - Math.sin((friction * Math.PI) / 180);
  if (M !== undefined) return 1 - (3 * M) / (6 + M);
  const nu =
    value('nu') ??
    (E && G ? E / (2 * G) - 1 : E && K ? 0.5 - E / (6 * K) : G && K ? (3 * K - 2 * G) / (6 * K + 2 * G) : 0.5);
  return nu / (1 - nu);
}
