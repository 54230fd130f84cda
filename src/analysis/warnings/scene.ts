import { sumOf, weighRows } from '../../math/arrays.ts';
import type { Model } from '../../model/model.ts';
import type { StageSpec } from '../../problem/types.ts';
import type { StepRecord } from '../../results/types.ts';
import type { Body } from '../../spaces/body.ts';

/** What a check may look at. It changes nothing but its memory. */
export interface Scene {
  model: Model;
  stage: StageSpec;
  /** The active ones. */
  bodies: Body[];
  /** After a dynamic step. */
  energy?: StepRecord['energy'];
  /** Whether the stage is over, and whether that is for want of an equilibrium. */
  ends?: boolean;
  failed?: boolean;
  /** Numbers that last for the stage, and through a checkpoint. They start as given. */
  memory(name: string, first: number[]): Float64Array;
}

/** The error from which a limit matters. */
export const SEVERAL_PERCENT = 0.05;

export const DEGREE = Math.PI / 180;

export const rough = (value: number): number => Number(value.toPrecision(2));

/** Per initial volume. Soil that dilates gives much of this back to its pressure, and may dissipate none of it. */
export function plasticWork(body: Body): Float64Array {
  const { dissipation, plasticStrain } = body.sites;
  if (!body.substance.law.dilatant) return dissipation;
  return plasticStrain.map((ep, site) => (ep > 0 ? Math.max(dissipation[site], ep * invariantsAt(body, site).q) : 0));
}

/** The energy that some bodies have stored and dissipated since the stage began. Its first call marks that. */
export function workOn({ model, memory }: Scene, bodies: readonly Body[]): { stored: number; dissipated: number } {
  const work = { stored: 0, dissipated: 0 };
  for (const body of bodies) {
    const { energy, initialVolume } = body.sites;
    const [strain, dissipated] = [energy, plasticWork(body)].map((density) =>
      sumOf(weighRows(density, 1, initialVolume)),
    );
    const before = memory(`work ${model.bodies.indexOf(body)}`, [strain, dissipated]);
    // Ground that stays at rest still changes by what the solver's tolerance leaves.
    if (Math.abs(strain - before[0]) + dissipated - before[1] < 1e-4 * strain) continue;
    work.stored += Math.abs(strain - before[0]);
    work.dissipated += dissipated - before[1];
  }
  return work;
}

/** Whether most of the stage's work has gone into plastic flow. */
export function isMostlyPlastic(scene: Scene): boolean {
  const { stored, dissipated } = workOn(scene, scene.bodies);
  return dissipated > stored;
}

/** The mean of a value over a body's sites, weighted by a density per initial volume, or else by that volume. */
export function meanOver({ sites }: Body, value: (site: number) => number | boolean, density?: Float64Array): number {
  let [sum, total] = [0, 0];
  for (let site = 0; site < sites.count; site++) {
    const weight = sites.initialVolume[site] * (density?.[site] ?? 1);
    if (weight > 0) [sum, total] = [sum + weight * Number(value(site)), total + weight];
  }
  return total > 0 ? sum / total : 0;
}

/** Whether a column of the sites varies over the body. Every discretisation holds a uniform state. */
export function isUneven(body: Body, values: Float64Array): boolean {
  const mean = meanOver(body, (site) => values[site]);
  return meanOver(body, (site) => Math.abs(values[site] - mean)) > SEVERAL_PERCENT * mean;
}

/** A property of a body's material at a site and a plastic strain. Zero if it has none. */
export function propertyAt(body: Body, key: string, site: number, ep = body.sites.plasticStrain[site]): number {
  return Math.max(0, body.substance.spec.numbers.get(key)?.at({ ...body.variablesAt(site), ep }) ?? 0);
}

/** The pressure and the von Mises stress. */
export function invariantsAt({ sites }: Body, site: number): { p: number; q: number } {
  const [xx, yy, zz, ...shears] = sites.stress.subarray(6 * site, 6 * site + 6);
  const q = Math.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * Math.hypot(...shears) ** 2);
  return { p: -(xx + yy + zz) / 3, q };
}

/** A check of one body at a time. It tells of the first that is at fault. */
export function ofEachBody(check: (body: Body, scene: Scene) => string | false): (scene: Scene) => string[] {
  return (scene) => scene.bodies.flatMap((body) => check(body, scene) || []).slice(0, 1);
}
