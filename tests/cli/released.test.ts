import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runJob } from '../../src/cli/job.ts';
import { Workplace } from './harness.ts';

const more = '  - { name: more, steps: 2, conditions: { pulled: { where: { x: 2 }, displacement: { x: -0.05 } } } }\n';

/** The stored half of the run has the release's stabilisation of the pressure, which left the pad 1% softer. */
const CORRECTED: Record<string, number> = { pad: 0.02, energy: 0.02 };

test.each([
  ['plastic', 'load 3', ''],
  ['dynamic', 'swing 5', ''],
  ['contact', 'drag 3', ''],
  ['consolidation', 'drain 4', ''],
  ['converting', 'impact 8', ''],
  ['reduction', 'safety 3', ''],
  ['finished', 'more 0', more],
])('the released checkpoint "%s" goes on from %s, to the answer of an unbroken run', async (name, next, added) => {
  const stored = (file: string): Buffer => readFileSync(new URL(`kept/${name}/${file}`, import.meta.url));
  const here = new Workplace({
    'kept.yaml': stored('kept.yaml') + added,
    'out/checkpoint.bin': stored('checkpoint.bin'),
    'out/.written-by-stillpoint': 'checkpoint.bin\n',
  });
  const job = { file: join(here.path, 'kept.yaml'), threads: 1 };
  const steps: string[] = [];
  const resumed = await runJob(
    { ...job, out: join(here.path, 'out'), resume: true },
    { notes() {}, step: ({ stage, step }) => steps.push(`${stage} ${step}`) },
  );
  const whole = await runJob(job);
  expect([resumed.status, steps[0]]).toEqual(['done', next]);
  resumed.probes.forEach(({ name, value }, i) =>
    expect(Math.abs(Number(value) / Number(whole.probes[i].value) - 1), name).toBeLessThan(CORRECTED[name] ?? 5e-4),
  );
});
