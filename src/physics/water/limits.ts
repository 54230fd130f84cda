import { distance } from '../../geometry/vector.ts';
import type { Condition } from '../../model/condition.ts';
import type { Model } from '../../model/model.ts';
import { flows, isWeakened } from '../../problem/regime.ts';
import type { StageSpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { surfaceSites } from '../../spaces/surface-sites.ts';
import { finalGravity } from '../conditions/gravity.ts';
import { meanStress } from '../solid/site-material.ts';
import {
  conductivitiesOf,
  elevationOf,
  holdsWater,
  hydrostatic,
  porosityOf,
  waterStiffness,
  type WaterSpec,
} from './porosity.ts';

/** What is left out matters once it is this share of what is kept, in this share of a body's volume. */
const MATTERS = 0.1;
const WIDESPREAD = 0.05;
/** The steps in which a period is still followed well. */
const STEPS_PER_PERIOD = 20;
/** In metres of water, the suction at which it boils. */
const ATMOSPHERE = 10;

interface Scene {
  model: Model;
  stage: StageSpec;
  water: WaterSpec;
}

/** Returns its warning, if a body is beyond it. */
type Limit = (body: Body, scene: Scene) => string | false;

/** Warnings of where the water does what its equations leave out, as a stage begins or ends. */
export function beyondLimits(when: 'enter' | 'leave', scene: Scene): string[] {
  const limits = when === 'enter' ? [slowWave, fastFlow, aboveTable, undrainedFailure] : [sunken, suction];
  return scene.model.activeBodies().flatMap((body) => limits.flatMap((limit) => limit(body, scene) || []));
}

export function hasFriction(body: Body): boolean {
  const { numbers } = body.substance.spec;
  return isWidespread(
    body,
    (site) => ((numbers.get('friction') ?? numbers.get('M'))?.at(body.variablesAt(site)) ?? 0) > 0,
  );
}

function isWidespread({ sites: { initialVolume } }: Body, holds: (site: number) => boolean): boolean {
  return initialVolume.reduce((sum, volume, site) => sum + volume * (Number(holds(site)) - WIDESPREAD), 0) > 0;
}

/** The stabilisation adds (k h)² / 4M to the water's compliance. The wave is taken as long as the body. */
const slowWave: Limit = (body, { stage, water }) => {
  if (!stage.regime.inertia || body.space.degree > 1 || water.bulk === Infinity) return false;
  const { shear, bulk, size } = body.typical();
  const stiffer = waterStiffness(body, 0, water) / (bulk + (4 / 3) * shear);
  return (
    stiffer * ((Math.PI * size) / distance(body.solid.min, body.solid.max)) ** 2 > MATTERS &&
    `compression waves in "${body.spec.name}" run too slowly, because its water is far stiffer than its skeleton ` +
      'and its shape functions are linear: use quadratic elements or `bspline2`'
  );
};

/** The water's inertia over its drag is k ω / n g. ω is the skeleton's lowest, if the steps follow that. */
const fastFlow: Limit = (body, { model, stage, water }) => {
  if (!stage.regime.inertia || !holdsWater(body)) return false;
  const { shear, bulk, density } = body.typical();
  const lowest =
    ((Math.PI / 2) * Math.sqrt((bulk + (4 / 3) * shear) / density)) / distance(body.solid.min, body.solid.max);
  const frequency = Math.min(lowest, (2 * Math.PI * stage.steps) / (STEPS_PER_PERIOD * stage.duration));
  const gravity = water.density
    ? water.unitWeight / water.density
    : finalGravity(model, stage, body) || water.unitWeight / density;
  const conductivities = conductivitiesOf(body);
  const ratio = (site: number): number =>
    (Math.max(...conductivities.subarray(3 * site, 3 * site + body.space.frame.dimension)) * frequency) /
    (porosityOf(body, site).present * gravity);
  return (
    isWidespread(body, (site) => ratio(site) > MATTERS) &&
    `"${body.spec.name}" is so permeable that its water would lag behind the skeleton by its own inertia, which ` +
      '`u-pw` leaves out: compare with a run in which the body is drained, without `u-pw`'
  );
};

const aboveTable: Limit = (body, { model, stage, water: { table = Infinity } }) =>
  flows(stage) &&
  !stage.regime.inertia &&
  holdsWater(body) &&
  !body.spec.initialPorePressure &&
  finalGravity(model, stage, body) > 0 &&
  isWidespread(body, (site) => body.sites.initial[3 * site + body.space.frame.dimension - 1] > table) &&
  `"${body.spec.name}" reaches above the water table, where \`u-pw\` takes it as saturated, so water sinks out of ` +
    'that part: make it a body of its own without `u-pw`, or give an `initial` pore pressure with its suction';

/** Excess pressure that steady flow does not explain shows that the soil is loaded faster than it drains. */
const undrainedFailure: Limit = (body, { model, stage, water }) => {
  if (!isWeakened(body.spec, stage) || !holdsWater(body)) return false;
  const { stages } = model.problem;
  const last = stages.slice(0, stages.indexOf(stage)).findLast(({ regime }) => !regime.undone);
  if (!last || last.regime.flow === 'steady' || last.regime.atRest || !hasFriction(body)) return false;
  const { porePressure, stress } = body.sites;
  const excess = (site: number): number => porePressure[site] - hydrostatic(water, elevationOf(body, site));
  return (
    isWidespread(body, (site) => Math.abs(excess(site)) > MATTERS * Math.abs(meanStress(stress, site))) &&
    `"${body.spec.name}" has excess pore pressure, which the stage "${stage.name}" keeps as it is, so its factor of ` +
      'safety is not the undrained one: check the short term with `friction: 0` and the undrained strength'
  );
};

const sunken: Limit = (body, { model, water }) => {
  if (!model.frame.finite || holdsWater(body) || body.spec.impermeable) return false;
  const { porePressure, stress, initial } = body.sites;
  const up = model.frame.dimension - 1;
  const gained = (site: number): number => porePressure[site] - hydrostatic(water, initial[3 * site + up]);
  return (
    isWidespread(body, (site) => gained(site) > MATTERS * Math.abs(stress[6 * site + up])) &&
    `"${body.spec.name}" has sunk far below the water table, but keeps the weight of the water that it has lost and ` +
      'bears none that ponds on it, so its effective stress is off: use `u-pw`, with `steady: true` for the drained state'
  );
};

/** Suction that a drain prescribes is meant. Only a unit weight in N, kN or MN per m³ tells what an atmosphere is. */
const suction: Limit = (body, { model, stage, water: { unitWeight } }) => {
  if (!holdsWater(body)) return false;
  const { porePressure } = body.sites;
  const inMetres = [1e4, 10, 0.01].some((usual) => Math.abs(unitWeight / usual - 1) < 0.03);
  if (inMetres && isWidespread(body, (site) => porePressure[site] < -ATMOSPHERE * unitWeight))
    return (
      `the suction in "${body.spec.name}" exceeds an atmosphere, and \`u-pw\` lets no water cavitate, so the soil may ` +
      'be too strong: compare with a run in which it drains, or give a sample a back pressure'
    );
  if (stage.regime.flow !== 'steady' || finalGravity(model, stage, body) === 0) return false;
  const sucks = ({ spec, timing, regions }: Condition): boolean =>
    spec.quantity.kind === 'pore-pressure' &&
    regions.some((region) => surfaceSites(region).sites.some((site) => timing.loadAt(0, site, stage.duration) < 0));
  const greatest = porePressure.reduce(
    (most, pressure) => Math.max(most, Math.abs(pressure)),
    unitWeight * body.typical().size,
  );
  return (
    isWidespread(body, (site) => porePressure[site] < -MATTERS * greatest) &&
    !model.conditionsInForce().some(sucks) &&
    `steady flow leaves part of "${body.spec.name}" in suction, and \`u-pw\` has no free surface, so water flows ` +
      'through ground that may be dry: make the part above zero pressure a body of its own with `impermeable: true`'
  );
};
