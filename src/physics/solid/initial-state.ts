import { InputError } from '../../errors.ts';
import { describePoint } from '../../geometry/vector.ts';
import type { Model } from '../../model/model.ts';
import type { MaterialSpec, Problem, StageSpec, Variables } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { initialiseMaterial } from './site-material.ts';

/** At an initial position. Zero for a material that has no density. */
export function densityAt({ density, dryDensity }: MaterialSpec, { water, dimension }: Problem, at: Variables): number {
  const isDry = (dimension === 3 ? at.z : at.y) > (water?.table ?? Infinity);
  return ((isDry && dryDensity) || density)?.at(at) ?? 0;
}

export function setMass(body: Body, problem: Problem): void {
  const { mass, initialVolume } = body.sites;
  for (let site = 0; site < mass.length; site++)
    mass[site] = initialVolume[site] * densityAt(body.substance.spec, problem, body.variablesAt(site));
}

/** Adds what a body's material weighs more than the one `before`, so that water which has left it stays out. */
export function changeMass(body: Body, before: MaterialSpec, problem: Problem): void {
  const { mass, initialVolume } = body.sites;
  const { spec } = body.substance;
  for (let site = 0; site < mass.length && spec !== before; site++) {
    const [was, is] = [before, spec].map((material) => densityAt(material, problem, body.variablesAt(site)));
    mass[site] = Math.max(0, mass[site] + initialVolume[site] * (is - was));
  }
}

/** Gives a body's sites what its `initial` says. */
export function setInitialState(body: Body, problem: Problem): void {
  const { sites } = body;
  const { velocity, stress } = body.spec.initial;
  setMass(body, problem);
  if (!velocity && !stress) return;
  for (let site = 0; site < sites.count; site++) {
    const variables = body.variablesAt(site);
    velocity?.forEach((component, i) => (sites.velocity[3 * site + i] = component?.at(variables) ?? 0));
    stress?.forEach((component, i) => (sites.stress[6 * site + i] = component?.at(variables) ?? 0));
    if (problem.model === 'plane-stress' && sites.stress[6 * site + 2] !== 0) {
      throw new InputError(
        'a sheet in plane stress cannot start with a stress `zz`',
        'Remove it.',
        body.spec.placeOf('initial', 'stress'),
      );
    }
  }
}

/** A body that comes back, as a backfill does, is placed anew: it keeps nothing of what it carried when it went. */
export function renewMaterial(body: Body, model: Model): void {
  const { stress, plasticStrain, velocity, acceleration, pseudoAcceleration } = body.sites;
  for (const column of [stress, plasticStrain, velocity, acceleration, pseudoAcceleration]) column.fill(0);
  model.initialise(body);
}

/** As a stage begins. `isNew` if the body took no part in the one before. */
export function enterMaterial(body: Body, stage: StageSpec, isNew: boolean): void {
  if (body.active && isNew) startMaterial(body, stage);
  else if (body.active && stage.materials.has(body.spec.name)) initialiseMaterial(body, stage.duration / stage.steps);
}

/** Readies a body's material for the stage in which it first takes part. */
export function startMaterial(body: Body, stage: StageSpec): void {
  const outside = initialiseMaterial(body, stage.duration / stage.steps);
  if (outside.length === 0) return;
  const { x, y, z } = body.variablesAt(outside[0]);
  const place = describePoint([x, y, z], body.space.frame.dimension, 5);
  throw new InputError(
    `the initial stress of "${body.spec.name}" lies outside the yield surface of "${body.substance.spec.name}", first at ${place}`,
    'Give a stress that the material can carry. Compression is negative.',
    body.spec.placeOf('initial', 'stress'),
  );
}
