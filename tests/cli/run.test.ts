import { hostname } from 'node:os';
import { expect, test } from 'vitest';
import { bar, Workplace, type Ending } from './harness.ts';

test('a run prints its probes beside what was expected, and writes its results', async () => {
  const here = new Workplace({ 'bar.yaml': bar });
  const { status, stdout } = await here.run('run bar.yaml');
  expect(status).toBe(0);
  expect(stdout).toMatch(/pull: step 2, time 1, .*stretch in stage pull +0\.04 +expected 0\.04 ± 0\.001% +ok/s);
  const rows = here.read('bar.results/probes.csv').trimEnd().split('\n');
  expect(rows.map((row) => row.split(',').slice(0, 3).join())).toEqual([
    'stage,step,time',
    'pull,0,0',
    'pull,1,0.5',
    'pull,2,1',
  ]);
  expect(JSON.parse(here.read('bar.results/summary.json'))).toMatchObject({
    format: 1,
    status: 'done',
    steps: 2,
    probes: { stretch: expect.closeTo(0.04, 10) },
  });
  const listed = [...here.read('bar.results/results.pvd').matchAll(/file="(.*?)"/g)].map(([, name]) => name);
  expect(listed).toHaveLength(3);
  expect(here.list('bar.results')).toEqual(
    [
      '.written-by-stillpoint',
      'checkpoint.bin',
      'probes.csv',
      'report.html',
      'results.pvd',
      ...listed,
      'summary.json',
    ].sort(),
  );
});

test('a run replaces what earlier runs wrote, and nothing else', async () => {
  const mine = { 'out/notes.txt': 'mine', 'out/step-00009-0-bar.vtu': 'mine too' };
  const here = new Workplace({ 'bar.yaml': bar, ...mine, 'other/probes.csv': 'measured' });
  await here.run('run bar.yaml --out out');
  expect(await here.run('run bar.yaml --out out --quiet --set output.fields=false')).toEqual({
    status: 0,
    stdout: '',
    stderr: '',
  });
  expect(here.list('out').filter((name) => /vtu|pvd/.test(name))).toEqual(['step-00009-0-bar.vtu']);
  for (const [name, content] of Object.entries(mine)) expect(here.read(name)).toBe(content);

  expect(await here.run('run bar.yaml --out other')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no run wrote it'),
  });
  expect(here.exactResults('other')).toEqual({ 'probes.csv': 'measured' });
});

test.each([
  ['run bar.yml', /no file bar.yml\nDid you mean bar.yaml/],
  ['run bar.yaml --set load=2,5', /decimal comma/],
  ['run bar.yaml --set materials.solid.nu=0.6', /bar.yaml: materials.solid.nu: .*0\.5/],
  ['run bar.yaml --threads 0', /whole number/],
  ['run bar.yaml --resume', /no checkpoint/],
  ['converge bar.yaml bodies.bar.element=tri3,quad4', /tri3 is not a size or a count\n.*sweep/],
])('"%s" exits 2 with its cause, and writes nothing', async (words, message) => {
  const here = new Workplace({ 'bar.yaml': bar });
  const { status, stderr } = await here.run(words);
  expect(status).toBe(2);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(here.list()).toEqual(['bar.yaml']);
});

test('a load past collapse exits 3 and keeps the steps before it', async () => {
  const weak = bar.replace('model: elastic', 'model: von-mises, yield: 0.6');
  const here = new Workplace({ 'bar.yaml': weak });
  expect((await here.run('run bar.yaml')).status).toBe(3);
  expect(here.read('bar.results/probes.csv')).toContain('\npull,1,0.5,');
  expect(JSON.parse(here.read('bar.results/summary.json')).status).toBe('not-converged');
  expect(here.list('bar.results')).toEqual(expect.arrayContaining(['report.html', 'step-00001-0-bar.vtu']));
});

test('an example is listed, copied with a schema and checked, but never copied over a file', async () => {
  const here = new Workplace();
  expect((await here.run('examples')).stdout).toMatch(/^cook-membrane +cook +Cook's membrane/m);
  expect((await here.run('init')).status).toBe(0);
  expect(here.read('cook-membrane.yaml')).toMatch(/^# yaml-language-server: \$schema=stillpoint.schema.json\n/);
  expect(JSON.parse(here.read('stillpoint.schema.json')).required).toContain('stages');
  expect((await here.run('check cook-membrane.yaml --set h=8')).stdout).toMatch(/unknowns +\d+.*is valid/s);
  here.write('cook-membrane.yaml', 'edited');
  expect((await here.run('init cook/cook-membrane')).status).toBe(2);
  expect(here.read('cook-membrane.yaml')).toBe('edited');
});

test('a folder is refused while the run that has it lives, and not after that was killed', async () => {
  const here = new Workplace({ 'bar.yaml': bar });
  let second: Promise<Ending> | undefined;
  await here.run('run bar.yaml --threads 1 --set stages.pull.steps=1e6 --set output.fields=false', (_, first) => {
    second ??= here.run('run bar.yaml --threads 1').finally(() => first.kill('SIGKILL'));
  });
  expect(await second).toMatchObject({ status: 2, stderr: expect.stringMatching(/another run, process \d+/) });
  expect(here.read('bar.results/probes.csv')).toContain('\npull,1,0.000001,');
  expect((await here.run('run bar.yaml --threads 1')).status).toBe(0);
});

test('a run stops when one on another machine takes its folder', async () => {
  const here = new Workplace({ 'bar.yaml': bar });
  const other = `1 not-${hostname()}\n`;
  const first = await here.run('run bar.yaml --threads 1 --set stages.pull.steps=1e6 --set output.fields=false', () =>
    here.write('bar.results/.stillpoint-running', other),
  );
  expect(first).toMatchObject({ status: 2, stderr: expect.stringContaining('another run has taken over') });
  expect(here.read('bar.results/.stillpoint-running')).toBe(other);
  expect((await here.run('run bar.yaml --threads 1')).status).toBe(0);
});

test('check finds a mistake in a variant', async () => {
  const here = new Workplace({ 'bar.yaml': `${bar}variants:\n  soft: { materials.solid.EE: 1 }\n` });
  expect(await here.run('check bar.yaml')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/bar.yaml:20: .*in the variant "soft", unknown key "EE"/),
  });
});

test('a warning ends the output, heads the report and is in the summary', async () => {
  const twice = `${bar}      again: { where: { x: 0 }, displacement: { x: 0 } }\n`;
  const here = new Workplace({ 'bar.yaml': bar, 'twice.yaml': twice });
  const [plain, warned] = await Promise.all([here.run('run bar.yaml'), here.run('run twice.yaml --quiet')]);
  const warningsOf = (name: string): string[] => JSON.parse(here.read(`${name}.results/summary.json`)).warnings;
  expect([plain.stderr, warningsOf('bar')]).toEqual(['', []]);
  expect(warningsOf('twice')).toEqual([expect.stringContaining('"held" holds the same place')]);
  expect(warned.status).toBe(0);
  expect(warned.stderr).toBe(`\n1 WARNING: the answer is in doubt.\n  Warning: ${warningsOf('twice')[0]}\n`);
  expect(here.read('twice.results/report.html')).toContain(`"warnings":${JSON.stringify(warningsOf('twice'))}`);
});
