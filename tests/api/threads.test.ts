import { readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { solve } from '../../src/index.ts';
import { Workers } from '../../src/linear/workers.ts';

const taylorBar = readFileSync('examples/dynamics/taylor-bar-copper.yaml', 'utf8');
const set = { h: 0.4, 'stages.impact.steps': 10, 'stages.impact.duration': 0.004 };

async function stressOn(threads: number) {
  const [bar] = (await solve(taylorBar, { set, threads })).bodies();
  return bar.fields.get('stress')?.values ?? [];
}

test('a run repeats its bits on threads, whenever they join, and has the answer of one thread', async () => {
  const start = vi.spyOn(Workers.prototype, 'start');
  const [first, second] = [await stressOn(3), await stressOn(3)];
  expect(start).toHaveBeenCalled();
  expect(second).toEqual(first);
  const alone = await stressOn(1);
  expect(alone.reduce((most, value, i) => Math.max(most, Math.abs(value - first[i])), 0)).toBeLessThan(1e-6 * 400);
});
