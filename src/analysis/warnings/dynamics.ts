import { boundsOf, dot, norm, pointAt, subtract } from '../../geometry/vector.ts';
import { finalGravity } from '../../physics/conditions/gravity.ts';
import { isSupport, supportsInForce } from '../../physics/conditions/support.ts';
import { holdsWater } from '../../physics/water/porosity.ts';
import type { Body } from '../../spaces/body.ts';
import { ofEachBody, propertyAt, SEVERAL_PERCENT, type Scene } from './scene.ts';

/** A sawtooth turns back in so many steps running, each time by this share of the greatest force so far. */
const SAWTOOTH = { steps: 8, share: 0.1 };
/** The spectral radius at which a sawtooth soon dies out. */
const SMOOTHING = 0.5;
const DAMP = `use \`generalized-alpha\` with a \`spectral-radius\` of ${SMOOTHING} or less`;
/** How long a pool stays calm, in viscosity over the pressure at its bed. Pools break up after 900 to 1,600. */
const CALM = 500;

/** Dashpots are often meant to take the place of a support, but they only bear the load of one whose name they take. */
export function lostSupports({ model, stage }: Scene): string[] {
  if (!stage.regime.inertia || !model.conditionsInForce().some(({ spec }) => spec.quantity.kind === 'absorbing'))
    return [];
  const isHeld = (name: string): boolean => model.conditionsInForce().some(({ spec }) => spec.name === name);
  // A condition keeps its last reaction until the next step.
  return model.conditions
    .filter((lost) => isSupport(lost) && !isHeld(lost.spec.name) && norm(lost.resultant.force) > 0)
    .map(({ spec, resultant }) => {
      const force = Number(norm(resultant.force).toPrecision(4));
      return (
        `the support "${spec.name}" ends while it bears a force of ${force}, and \`absorbing\` holds no load at rest: ` +
        'the model will drift, unless the absorbing condition has the name of the support, and so keeps that force'
      );
    });
}

/**
 * Newmark's method keeps any error in the acceleration of a moving support, and flips its sign in each step.
 * The motion is none the worse, but the reaction is.
 */
export function sawteeth({ model, stage, memory }: Scene): string[] {
  const { inertia } = stage.regime;
  if (!inertia || (inertia.spectralRadius ?? 1) <= SMOOTHING) return [];
  const { probes } = model.problem;
  return supportsInForce(model).flatMap(({ spec, resultant: { force, work } }) => {
    if (!probes.some((probe) => probe.kind === 'reaction' && probe.condition === spec.name)) return [];
    const kept = memory(`reaction ${spec.name}`, Array(9).fill(0));
    const change = subtract(force, pointAt(kept, 3));
    const peak = Math.max(kept[0], norm(force));
    const turns = dot(change, pointAt(kept, 6)) < 0 && norm(change) > SAWTOOTH.share * peak ? kept[1] + 1 : 0;
    const moves = kept[2] || Number(work !== 0);
    kept.set([peak, turns, moves, ...force, ...change]);
    if (!moves || turns < SAWTOOTH.steps) return [];
    return `the reaction of "${spec.name}" swings from step to step, which comes of the time integration: ${DAMP}`;
  });
}

/** The balance counts from the first step, which may hold a jump. It leaves out water, Cam-clay and released forces. */
export function energyGrowth({ model, stage, bodies, energy, ends, memory }: Scene): string[] {
  const changes = stage.activate.length + stage.deactivate.length + stage.materials.size > 0;
  const isOpen = (body: Body): boolean => holdsWater(body) || body.substance.spec.model === 'cam-clay';
  if (!model.frame.finite || changes || bodies.some(isOpen)) return [];
  const peak = memory('peak energy', [0, 0]);
  if (energy) {
    const { kinetic, strain, dissipated, external } = energy;
    const surplus = kinetic + strain + dissipated - external;
    const first = memory('first energy', [surplus, external]);
    peak[0] = Math.max(peak[0], surplus - first[0]);
    peak[1] = Math.max(peak[1], kinetic, Math.abs(external - first[1]), 1e-4 * strain);
  }
  // While the motion builds up, there is nothing yet to compare with.
  if (!ends || peak[0] <= SEVERAL_PERCENT * peak[1]) return [];
  return [
    `the time integration has added more than 5% to the energy in the stage "${stage.name}": take shorter steps, or ${DAMP}`,
  ];
}

/** Pressure drives changes of volume too fine for the formulation to see, and in a fluid only viscosity slows them. */
export const thinFluid = ofEachBody((body, { model, stage }) => {
  if (!model.frame.finite || !stage.regime.inertia || !body.isFluid) return false;
  const { mass, initialVolume, initial } = body.sites;
  const up = model.frame.dimension - 1;
  const { min, max } = boundsOf(initial);
  const pressure = (mass[0] / initialVolume[0]) * finalGravity(model, stage, body) * (max[up] - min[up]);
  const calm = (CALM * propertyAt(body, 'viscosity', 0)) / pressure;
  return (
    stage.duration > calm &&
    `the fluid "${body.spec.name}" is too thin for so long a stage: its weight drives false eddies, which may spoil ` +
      `the results after a time of ${Number(calm.toPrecision(1))}. Shorten the stage, or check that \`energy.kinetic\` does not grow`
  );
});
