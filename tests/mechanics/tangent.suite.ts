import { describe, expect, test } from 'vitest';
import { stepOf } from '../../src/analysis/solver.ts';
import { inspect, largest, merge, noise, solve, type Draft } from './run.ts';
import { divided, MODELS, rollers, staged, withBody } from './spaces.ts';

const STEP = 1e-6;

/**
 * The worst relative distance of the tangent from central differences, block by block, so that a stiff field
 * cannot hide a soft one. It is taken in the second step, away from equilibrium.
 */
function tangentError(...drafts: Draft[]): Promise<number> {
  return inspect(merge(...drafts), (analysis) => {
    for (const { step } of analysis.steps()) if (step === 1) break;
    const [{ substance, sites }] = analysis.model.bodies;
    expect(largest(sites.plasticStrain) > 0, 'it has yielded').toBe(substance.law.plastic ?? false);
    const [stage] = analysis.model.problem.stages;
    const step = stepOf(stage, stage.duration / 2, stage.duration, { predictor: 1 });
    const equations = analysis.solver.equationsFor(step);
    const start = equations.begin(step);
    const random = noise(7);
    const x = start.x.map((value) => value + 3e-3 * random());
    const residualAt = (at: Float64Array): Float64Array => {
      const balance = equations.evaluate(start, at, false);
      if (!balance) throw new Error('the state is not admissible');
      return balance.residual;
    };
    const { runs } = equations.unknowns;
    // The product sets the condensed unknowns of a direction, so that their own equations stay as they are.
    const kept = runs.filter(({ from }) => from < x.length - equations.unknowns.condensed);
    const directions = kept.map(({ from, to }) => x.map((_, i) => (i >= from && i < to ? random() : 0)));
    equations.evaluate(start, x, true);
    const products = directions.map((direction) => {
      const product = new Float64Array(x.length);
      equations.system.multiply(direction, product);
      return product;
    });
    const errors = directions.flatMap((direction, column) => {
      const [ahead, behind] = [STEP, -STEP].map((size) => residualAt(x.map((value, i) => value + size * direction[i])));
      const slopes = ahead.map((value, i) => (value - behind[i]) / (2 * STEP));
      const misses = slopes.map((slope, i) => slope - products[column][i]);
      const scaleOf = (run: (typeof runs)[0]): number =>
        largest(kept.includes(run) ? slopes.slice(run.from, run.to) : slopes);
      return runs.map((run) => largest(misses.slice(run.from, run.to)) / (scaleOf(run) || 1));
    });
    return largest(errors);
  });
}

const RUBBER = { model: 'neo-hookean', G: 1, nu: 0.3, density: 1 };
const METAL = { model: 'von-mises', G: 1, nu: 0.3, yield: '0.003 + 0.5 * ep', density: 1 };
// It yields, but not at its apex, where the tangent is stiffened on purpose.
const SAND = {
  model: 'drucker-prager',
  G: 1,
  nu: 0.3,
  cohesion: '0.002 + 0.3 * ep',
  friction: 3,
  dilation: 1,
  density: 1,
};
const WATER = { water: { 'unit-weight': 1, density: 0.5, K: 20 } };
const PORES = { porosity: 0.4, conductivity: 0.05, 'kozeny-carman': true };

const FORMULATIONS: Record<string, Draft> = {
  displacement: withBody({ formulation: 'displacement' }, RUBBER),
  'plastic displacement': withBody({ formulation: 'displacement' }, METAL),
  'f-bar': withBody({ formulation: 'f-bar' }, RUBBER),
  'frictional f-bar': withBody({ formulation: 'f-bar' }, SAND),
  asgs: withBody({ stabilization: 'asgs' }, { ...RUBBER, nu: 0.5 }),
  osgs: withBody({ stabilization: 'osgs', formulation: 'u-p' }, RUBBER),
  'plastic ppp': withBody({ stabilization: 'ppp', formulation: 'u-p' }, METAL),
  'u-pw': merge(WATER, withBody({ formulation: 'u-pw' }, { ...RUBBER, ...PORES })),
  'frictional u-pw': merge(WATER, withBody({ formulation: 'u-pw' }, { ...SAND, ...PORES })),
};

/** A free body, so that no penalty outweighs the solid. The step is so long that inertia does not either. */
function adrift(model: string, conditions: Draft = {}, stage: Draft = {}): Draft {
  const squeeze = { gravity: { x: model === 'axisymmetric' ? '-0.3 * x' : '0.5 - x + 0.2 * (y - 0.5)', y: '0.5 - y' } };
  const loads = { squeeze, ...conditions };
  return staged(loads, { type: 'dynamic', duration: 0.8, steps: 2, ...stage });
}

const spacesOf = (model: string): string[] => (model === '3d' ? ['linear', 'tet4'] : ['bspline2', 'quad4']);

describe.each(MODELS)('in the model %s, the tangent matches finite differences', (model) => {
  const names = Object.keys(FORMULATIONS).filter((name) => model !== 'plane-stress' || name.endsWith('displacement'));
  test.each(names)('for %s', async (name) => {
    for (const space of spacesOf(model)) {
      for (const strain of space === spacesOf(model)[0] ? ['finite'] : ['finite', 'small']) {
        const block = divided(space, space === 'quad4' ? 2 : 1, model);
        const error = await tangentError(block, FORMULATIONS[name], adrift(model), { strain });
        expect(error, `${space} at ${strain} strain`).toBeLessThan(1e-6);
      }
    }
  });

  const TERMS: Record<string, [Draft, Draft?]> = {
    'a follower pressure': [{ push: { where: { x: 1 }, pressure: '0.2 + 0.1 * y' } }],
    'a tie and supports': [{ ...rollers(model), lid: { where: { y: 1 }, tie: 'y' } }],
    dashpots: [{ end: { where: { x: 1 }, absorbing: true } }],
    'Rayleigh damping': [{}, { rayleigh: { mass: 1, stiffness: 0.3 } }],
    'lumped mass and generalized-α': [{}, { mass: 'lumped', 'generalized-alpha': { 'spectral-radius': 0.6 } }],
  };
  test.each(Object.keys(TERMS))('with %s', async (name) => {
    const body = FORMULATIONS[model === 'plane-stress' ? 'displacement' : 'f-bar'];
    for (const space of spacesOf(model)) {
      const error = await tangentError(
        divided(space, space === 'quad4' ? 2 : 1, model),
        body,
        adrift(model, ...TERMS[name]),
      );
      expect(error, space).toBeLessThan(1e-6);
    }
  });
});

describe('the tangent also matches finite differences', () => {
  const drained = { ...rollers(), top: { where: { y: 1 }, 'pore-pressure': 1 }, side: { where: { x: 1 }, flux: 0.01 } };
  const flowing = (stage: Draft): Draft => staged(drained, { type: 'consolidation', steps: 2, ...stage });
  const sheet = withBody({}, { ...RUBBER, nu: 0.5 });
  const mud = withBody({}, { model: 'newtonian', viscosity: 0.3, K: 10, density: 1 });
  const box = { ...rollers(), x1: { where: { x: 1 }, displacement: { x: 0 } } };
  const enclosed = staged({ ...box, y1: { where: { y: 1 }, displacement: { y: 0 } } }, { steps: 2 });
  const free = adrift('plane-strain');
  const splines = withBody({ projection: 'spline' });
  test.each<[string, string, ...Draft[]]>([
    ['for F-bar projected on splines', 'bspline3', FORMULATIONS['f-bar'], splines, free],
    ['for F-bar on a kept grid', 'bspline2', FORMULATIONS['f-bar'], { grid: { reset: false } }, free],
    ['for F-bar on linear triangles', 'tri3', FORMULATIONS['f-bar'], free],
    ['for F-bar on quadratic elements', 'quad9', FORMULATIONS['f-bar'], free],
    ['for F-bar on patches of triangles', 'mesh of tri6', FORMULATIONS['f-bar'], free],
    ['for u-p with domains', 'cpdi2', FORMULATIONS.asgs, free],
    ['for an incompressible sheet', 'quad4', sheet, free, { model: 'plane-stress' }],
    ['for a viscous fluid', 'bspline2', mud, free],
    ['for an enclosed body', 'quad4', FORMULATIONS.asgs, enclosed],
    ['for drains and fluxes on points', 'bspline2', FORMULATIONS['u-pw'], flowing({})],
    ['for steady seepage', 'quad8', FORMULATIONS['u-pw'], flowing({ steady: true, steps: 1 })],
    ['under a water table', 'quad4', FORMULATIONS.displacement, WATER, { water: { table: 2 } }, free],
  ])('%s', async (_name, space, ...drafts) => {
    expect(await tangentError(divided(space, 2), ...drafts)).toBeLessThan(1e-6);
  });
});

describe("Newton's method converges quadratically", () => {
  // The first of two steps, since the last one goes on to tighten the supports.
  const bend = staged(
    {
      clamp: { where: { x: 0 }, displacement: { x: 0, y: 0 } },
      push: { where: { y: 1 }, pressure: 0.25, ramp: false },
    },
    { steps: 2 },
  );
  test.each(['displacement', 'f-bar', 'asgs', 'osgs', 'u-pw'])('for %s', async (name) => {
    for (const space of ['bspline2', 'quad4']) {
      const { records } = await solve(divided(space, 3), FORMULATIONS[name], bend, { solver: { tolerance: 1e-12 } });
      const residuals = records[1].residuals.filter((residual) => residual < 0.03);
      const beforeRounding = residuals.slice(0, residuals.findIndex((residual) => residual < 1e-9) + 1);
      expect(beforeRounding.length, space).toBeGreaterThan(1);
      beforeRounding.slice(1).forEach((residual, i) => {
        expect(residual, `${space}: ${residuals}`).toBeLessThan(Math.max(30 * beforeRounding[i] ** 2, 1e-12));
      });
    }
  });
});
