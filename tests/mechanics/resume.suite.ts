import { expect, test } from 'vitest';
import type { Snapshot } from '../../src/spaces/archive.ts';
import { inspect, merge, type Draft } from './run.ts';
import { divided, rollers, withBody } from './spaces.ts';

const PROBES = {
  move: { field: 'displacement.y', at: [0.8, 1] },
  stress: { field: 'stress.mises', at: [0.5, 0.5] },
  force: { field: 'reaction.y', condition: 'y0' },
  energy: { field: 'energy.total' },
  iterations: { field: 'iterations' },
};
const SOIL = { model: 'mohr-coulomb', G: 50, nu: 0.3, cohesion: 1, friction: 20, dilation: 20, density: 1 };
const RUBBER = { model: 'neo-hookean', G: 10, nu: 0.5, density: 1 };
const STRESS = 'model/body "block"/sites/stress';
const weight = { gravity: { y: -1 } };
const press = (y: number): Draft => ({ where: { y: 1 }, displacement: { y } });

const STORIES: Record<string, Draft> = {
  'soil that is pressed and let go': merge(withBody({}, SOIL), {
    stages: [
      { name: 'rest', type: 'geostatic', conditions: { ...rollers(), weight } },
      { name: 'press', steps: 2, conditions: { press: press(-0.05) } },
      { name: 'lift', steps: 2, remove: ['press'], 'reset-displacement': true },
    ],
  }),
  'rubber that is squashed, let go and shaken': merge(withBody({}, RUBBER), {
    stages: [
      { name: 'press', steps: 2, conditions: { ...rollers(), press: press(-0.2) } },
      { name: 'swing', type: 'dynamic', duration: 0.1, steps: 2, remove: ['press'] },
      {
        name: 'shake',
        type: 'dynamic',
        duration: 0.1,
        steps: 2,
        'generalized-alpha': { 'spectral-radius': 0.7 },
        rayleigh: { mass: 0.1, stiffness: 0.01 },
        conditions: { y0: { where: { y: 0 }, acceleration: { y: 3 } }, side: { where: { x: 1 }, absorbing: true } },
      },
    ],
  }),
  'wet soil that is loaded and drains': merge(
    withBody({ formulation: 'u-pw' }, { ...SOIL, cohesion: 5, porosity: 0.4, conductivity: 0.01 }),
    {
      water: { 'unit-weight': 0.5, density: 0.5, table: 1 },
      stages: [
        { name: 'load', conditions: { ...rollers(), weight, load: { where: { y: 1 }, pressure: 3 } } },
        {
          name: 'drain',
          type: 'consolidation',
          steps: 3,
          conditions: { top: { where: { y: 1 }, 'pore-pressure': 0 } },
        },
      ],
    },
  ),
};

const SPACES: [string, string, Draft][] = [
  ['moving points', 'bspline2', {}],
  ['points on a kept grid', 'bspline2', { grid: { reset: false } }],
  ['points at small strain', 'bspline2', { strain: 'small' }],
  ['elements', 'quad4', {}],
];

test.each(Object.keys(STORIES).flatMap((story) => SPACES.map((space) => [story, ...space] as const)))(
  '%s, of %s, resumes from any step with the same bits',
  async (story, _name, space, options) => {
    const draft = merge(divided(space, space === 'quad4' ? 2 : 1), STORIES[story], options, { probes: PROBES });
    const unbroken = await inspect(draft, (analysis) =>
      Array.from(analysis.steps(), (record) => ({ record, snapshot: analysis.snapshot() })),
    );
    for (const [index, { record, snapshot }] of unbroken.entries()) {
      const { records, end } = await inspect(draft, (analysis) => {
        analysis.restore(snapshot);
        return { records: [...analysis.steps()], end: analysis.snapshot() };
      });
      expect(records, `after step ${record.step} of ${record.stage}`).toEqual(
        unbroken.slice(index + 1).map(({ record }) => record),
      );
      expect(end[STRESS]).toEqual(unbroken[unbroken.length - 1].snapshot[STRESS]);
      expect(end[STRESS].length).toBeGreaterThan(0);
    }
  },
);

const pressed = merge(divided('quad4', 2), STORIES['soil that is pressed and let go']);
const BLOCK = 'model/body "block"';

function midway(): Promise<Snapshot> {
  return inspect(pressed, (analysis) => {
    for (const { stage, step } of analysis.steps()) if (stage === 'press' && step === 1) break;
    return analysis.snapshot();
  });
}

test.each([
  `${BLOCK}/sites/stress`,
  `${BLOCK}/material/elastic strain (6)`,
  'model/condition "press" "press"/region "block"/facets/count',
  'solver/artificial/peak work',
])('a snapshot is refused without %s, or with state that nothing has', async (name) => {
  const { [name]: values, ...rest } = await midway();
  const restore = (snapshot: Snapshot): Promise<void> => inspect(pressed, (analysis) => analysis.restore(snapshot));
  await expect(restore(rest)).rejects.toThrow(`lacks the state ${name}`);
  await expect(restore({ ...rest, [name]: values, [`${name}s`]: values })).rejects.toThrow(`holds the state ${name}s`);
});

test("a material's state comes back by its names, in whatever order it was stored", async () => {
  const snapshot = await midway();
  const state = snapshot[`${BLOCK}/sites/state`];
  const width = state.length / snapshot[`${BLOCK}/sites/count`][0];
  // The six of the elastic strain go from the front of each row to its back.
  const turned: Snapshot = {
    ...snapshot,
    [`${BLOCK}/sites/state`]: state.map((_, i) => state[i - (i % width) + ((i + 6) % width)]),
  };
  for (const name of Object.keys(snapshot).filter((name) => name.startsWith(`${BLOCK}/material/`)))
    turned[name] = snapshot[name].map((first) => (first + width - 6) % width);
  expect(turned).not.toEqual(snapshot);
  expect(await inspect(pressed, (analysis) => (analysis.restore(turned), analysis.snapshot()))).toEqual(snapshot);
});
