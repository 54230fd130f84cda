import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encodeCheckpoint, readCheckpoint, type Checkpoint } from '../../src/cli/checkpoint.ts';
import { loadCase } from '../../src/cli/files.ts';
import { changesBetween, fingerprintOf } from '../../src/cli/fingerprint.ts';
import { runJob } from '../../src/cli/job.ts';
import { bar, main, Workplace } from './harness.ts';

const checkpoint: Checkpoint = {
  fingerprint: { model: 'abc' },
  threads: 2,
  records: [
    {
      stage: 'é',
      step: 1,
      time: 0.1,
      fraction: 1 / 3,
      iterations: 2,
      residuals: [1],
      probes: [undefined, Math.PI],
      notes: [],
      warnings: [],
    },
  ],
  fieldFiles: [],
  snapshot: {
    flags: Uint8Array.of(1, 0, 1),
    state: Float64Array.of(9, -0, NaN, 5e-324).subarray(1),
    none: new Int32Array(0),
  },
};

test('a checkpoint reads back to the same bits, and is refused if a byte is changed or lost', () => {
  const bytes = Buffer.concat([...encodeCheckpoint(checkpoint)]);
  const here = new Workplace();
  const read = (content: Uint8Array): Checkpoint => {
    here.write('checkpoint.bin', content);
    return readCheckpoint(join(here.path, 'checkpoint.bin'));
  };
  expect(read(bytes)).toEqual(checkpoint);
  for (let at = 0; at < bytes.length; at += 7) {
    expect(() => read(bytes.subarray(0, at))).toThrow('the checkpoint is damaged');
    expect(() => read(bytes.map((byte, index) => (index === at ? byte ^ 16 : byte)))).toThrow(
      'the checkpoint is damaged',
    );
  }
  expect(() => read(Buffer.from('stillpoint checkpoint 3 and more'))).toThrow('has format 3');
});

const release = '  - { name: release, steps: 2, remove: [pulled] }\n';

test.each([
  [`# A comment\ntitle: New\n${bar.replace('E: 100, nu: 0', 'nu: 0.0, e: 1e2')}`, []],
  [bar.replace('n: 4', 'n: 4, more: 1').replace('0.001%', '1%') + release, []],
  [bar.replace('load: 1', 'load: 2').replace('E: 100', 'E: 101'), ['parameters.load', 'materials.solid']],
  [bar.replace('steps: 2', 'steps: 3'), ['stage 1']],
  [`${bar}thickness: 2\n`, ['thickness']],
])('the changes to problem %# that bear on a checkpoint are named', (text, changes) => {
  const here = new Workplace({ before: bar, after: text });
  const [before, after] = ['before', 'after'].map((name) => fingerprintOf(loadCase({ file: join(here.path, name) })));
  expect(changesBetween(before, after)).toEqual(changes);
});

test('a resumed run says when its report loses the fields of earlier steps', async () => {
  const here = new Workplace({ 'bar.yaml': bar });
  const job = { file: join(here.path, 'bar.yaml'), out: join(here.path, 'out'), threads: 1 };
  const notes: string[] = [];
  for (const resume of [false, true])
    await runJob(
      { ...job, overrides: { 'output.fields': false }, resume },
      { notes: (more) => notes.push(...more), step() {} },
    );
  expect(notes).toEqual([expect.stringContaining('no fields from before its checkpoint')]);
});

test('a finished run takes added stages, but no other change', async () => {
  const here = new Workplace({ 'bar.yaml': bar, 'longer.yaml': bar + release });
  await Promise.all([here.run('run bar.yaml --out resumed'), here.run('run longer.yaml --out whole')]);
  const refused = await here.run('run longer.yaml --out resumed --resume --set load=2');
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining('parameters.load') });
  const { stdout } = await here.run('run longer.yaml --out resumed --resume');
  expect(stdout).toMatch(/^release: step 1/);
  expect(here.exactResults('resumed')).toEqual(here.exactResults('whole'));
  const pictures = (folder: string): string | undefined =>
    /"pictures":.*/.exec(here.read(`${folder}/report.html`))?.[0];
  expect(pictures('resumed')).toBe(pictures('whole') ?? 'no pictures');
});

test('a condition of an added stage acts where the material points have gone', async () => {
  const moving = bar.replace('strain: small', 'grid: { cell: 1 }').replace('fem', 'mpm').replace('load: 1', 'load: 20');
  const more = '  - { name: more, conditions: { extra: { where: { x: 4 }, traction: { x: 5 } } } }\n';
  const here = new Workplace({ 'bar.yaml': moving, 'longer.yaml': moving + more });
  await Promise.all([here.run('run bar.yaml --out resumed'), here.run('run longer.yaml --out whole')]);
  expect((await here.run('run longer.yaml --out resumed --resume')).status).toBe(0);
  expect(here.read('resumed/probes.csv')).toBe(here.read('whole/probes.csv'));
});

test.skipIf(process.platform === 'win32')('a run that can write no more leaves whole files, and resumes', async () => {
  const here = new Workplace({
    'bar.yaml': bar.replace('steps: 2', 'steps: 400').replace('stages:', 'output: { every: 200 }\nstages:'),
  });
  // Past this size a write fails part of the way through, as it does on a full disk.
  const limited = here.start('sh', [
    '-c',
    'ulimit -f 64; exec "$@"',
    'sh',
    process.execPath,
    main,
    'run',
    'bar.yaml',
    '--out',
    'full',
  ]);
  await here.run('run bar.yaml --out whole');
  expect(await limited).toMatchObject({ status: 2, stderr: expect.stringContaining('cannot write') });
  expect(here.list('full').filter((name) => name.includes('draft'))).toEqual([]);
  const rows = here.read('full/probes.csv');
  expect(rows).toBe(here.read('whole/probes.csv').slice(0, rows.lastIndexOf('\n') + 1));
  expect((await here.run('run bar.yaml --out full --resume')).stdout).not.toContain('step 1,');
  expect(here.exactResults('full')).toEqual(here.exactResults('whole'));
});
