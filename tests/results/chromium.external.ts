import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Locator, Page } from 'playwright-core';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { checkExpectations } from '../../src/results/expectations.ts';
import { Report, type ReportedProblem } from '../../src/results/report.ts';
import type { BodyFrame, StepRecord } from '../../src/results/types.ts';
import { launch, openReport, saveFigure } from '../../viewer/browser.js';
import { palette } from '../../viewer/colours.ts';
import { bending, chain, meshBlock, pointBlock, problemOf, ramp, stepOf } from './samples.ts';

const folder = mkdtempSync(join(tmpdir(), 'stillpoint-'));
const file = join(folder, 'report.html');
const browser = await launch();
afterAll(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** Opens the report of these steps. The test fails if the page errs or asks for any other file. */
async function open(problem: ReportedProblem, steps: [StepRecord, BodyFrame[]?][]): Promise<Page> {
  const report = new Report(problem);
  for (const [record, frames] of steps) report.addStep(record, frames);
  const verdicts = checkExpectations(
    problem,
    steps.map(([record]) => record),
  );
  writeFileSync(file, report.html({ status: 'done', message: problem.title, verdicts }));
  const { page, faults } = await openReport(browser, file);
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  return page;
}

const solid = { model: '3d', dimension: 3 } as const;
const openStep = (frames: BodyFrame[], more = {}): Promise<Page> =>
  open(problemOf({ load: 'static' }, {}, [], more), [[stepOf('load', 1, 1), frames]]);
const control = (page: Page, name: string): Locator => page.locator(`[name="${name}"]`).first();
const saved = async (figure: Locator, kind: string): Promise<Buffer> =>
  readFileSync(await (await saveFigure(figure, kind)).path());

/** The colour at shares of the canvas's width and height. */
function colourAt(page: Page, across: number, down: number): Promise<number[]> {
  return page
    .locator('.plate canvas')
    .first()
    .evaluate(
      (canvas: HTMLCanvasElement, [x, y]) => {
        const copy = new OffscreenCanvas(1, 1).getContext('2d');
        copy?.drawImage(canvas, -Math.round(x * canvas.width), -Math.round(y * canvas.height));
        return [...(copy?.getImageData(0, 0, 1, 1).data ?? [])].slice(0, 3);
      },
      [across, down],
    );
}

/** Where a pixel's hue stands on the colour bar, from 0 to 1, whatever the shading. NaN for white or grey. */
async function levelAt(page: Page, across = 0.5, down = 0.5): Promise<number> {
  const seen = await colourAt(page, across, down);
  if (new Set(seen).size === 1) return NaN;
  const likeness = palette('viridis', 256).map(
    (rgb) => rgb.reduce((sum, value, i) => sum + value * seen[i], 0) / Math.hypot(...rgb),
  );
  return likeness.indexOf(Math.max(...likeness)) / 255;
}

test.each([1e-9, 1, 1e9])('elements and points share one colour bar, in lengths of %d', async (unit) => {
  const page = await openStep([
    meshBlock('left', [0, 0, 0], unit, [10, 10], ramp(0)),
    pointBlock('right', [10 * unit, 0, 0], unit / 5, [50, 50], ramp(0)),
  ]);
  await control(page, 'edges').uncheck();
  // The bodies fill 1 / 1.08 of the canvas.
  for (const share of [0.1, 0.33, 0.7, 0.9]) {
    expect(Math.abs((await levelAt(page, 0.5 + (share - 0.5) / 1.08)) - share)).toBeLessThan(0.02);
  }
  await page.getByLabel('right').uncheck();
  expect(await levelAt(page, 0.7)).toBeNaN();
  expect(await levelAt(page, 0.5 - 0.25 / 1.08)).toBeCloseTo(0.5, 1);
});

test('the slider, the scale and the range change the picture, while bodies come and go', async () => {
  const block = (shift: number): BodyFrame =>
    meshBlock('block', [0, 0, 0], 1, [1, 1], { ...ramp(1), displacement: () => [shift, 0, 0] });
  const tool = chain(
    'tool',
    [
      [0, 0.25, 0],
      [3, 0.25, 0],
    ],
    { displacement: () => [0, 0, 0] },
  );
  const page = await open(problemOf({ load: 'static' }, {}), [
    [stepOf('load', 0, 1), [block(0), tool]],
    [stepOf('load', 1, 1), [block(2)]],
  ]);
  const sides = async (): Promise<boolean[]> => [(await levelAt(page, 0.2)) >= 0, (await levelAt(page, 0.8)) >= 0];
  expect(await sides()).toEqual([false, true]);
  await control(page, 'scale').fill('0');
  expect(await sides()).toEqual([true, false]);
  await control(page, 'scale').fill('1');
  await control(page, 'step').fill('0');
  expect(await sides()).toEqual([true, false]);
  expect(await colourAt(page, 0.5, 0.5 + 0.25 / 1.08)).toEqual([64, 64, 64]);
  await control(page, 'max').fill('2.5');
  expect(await levelAt(page, 0.2)).toBeCloseTo(0.2, 1);
});

test.each([meshBlock, pointBlock])('a 3D view cuts to the inside and turns (%#)', async (block) => {
  const page = await openStep([block('cube', [0, 0, 0], 1, [25, 25, 25], ramp(2))], solid);
  if (block === meshBlock) await control(page, 'edges').uncheck();
  await control(page, 'viewpoint').selectOption('x–y');
  expect(await levelAt(page)).toBeCloseTo(1, 1);
  await control(page, 'cut').selectOption('z');
  await control(page, 'level').fill('0.3');
  expect(await levelAt(page)).toBeCloseTo(0.3, 1);
  // A drag over half the canvas's height is half a turn.
  await page.locator('.plate canvas').hover();
  const { x = 0, y = 0, height = 0 } = (await page.locator('.plate canvas').boundingBox()) ?? {};
  await page.mouse.move(x + 50, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + 50 + height / 2, y + height / 2);
  await page.mouse.up();
  await expect.poll(() => levelAt(page), { timeout: 60_000 }).toBeLessThan(0.03);
});

test('oblong points leave no gaps', async () => {
  const frame = pointBlock('soil', [0, 0, 0], 1, [4, 40], ramp(1));
  const positions = frame.positions.map((value, i) => (i % 3 === 0 ? 10 * value : value));
  const sides = positions.map((_, i) => [10, 1, 0][i % 3]);
  const page = await openStep([{ ...frame, positions, sides, sizes: frame.sizes?.map(() => Math.sqrt(10)) }]);
  for (const across of [0.27, 0.5, 0.73]) expect(await levelAt(page, across)).toBeCloseTo(0.5, 1);
});

test('a million points are drawn thinned, without holes, and the page says so', async () => {
  const page = await openStep([pointBlock('soil', [0, 0, 0], 1, [1000, 1000], ramp(0))]);
  for (const share of [0.2, 0.401, 0.602, 0.803]) expect(await levelAt(page, share, share)).toBeCloseTo(share, 1);
  expect(await page.locator('.subtitle').textContent()).toContain('of 1,000,000 points');
  expect(await page.locator('.thinning').textContent()).toContain('thinned');
});

test('the trials of a strength reduction stay out of the history, and a large mechanism is scaled down', async () => {
  const problem = problemOf({ load: 'static', safety: 'strength-reduction' }, { tip: 'displacement.y' });
  const beam = (tip: number): BodyFrame[] => [meshBlock('beam', [0, -1, 0], 1, [10, 2], bending(tip))];
  const page = await open(problem, [
    [stepOf('load', 1, 1, { probes: [0.1] }), beam(0.1)],
    [stepOf('safety', 0, 2, { probes: [0.1] }), beam(0.1)],
    [stepOf('safety', 1, 2, { probes: [9], reduction: { factor: 2, displacement: 9 } }), beam(9)],
  ]);
  const caption = page.locator('#probes figcaption');
  expect(await caption.textContent()).toContain('ending at 0.1');
  await page.locator('#probes [name="stage"]').selectOption('safety');
  expect(await caption.textContent()).toContain('ending at 9');
  expect(await page.locator('#reduction-1 .subtitle').textContent()).toContain('× 0.05');
});

test('every section is drawn, names stay text, and figures save', async () => {
  const name = '</script><img src=x onerror="alert(1)"> & é';
  const problem = problemOf(
    { [name]: 'dynamic', safety: 'strength-reduction' },
    { [name]: 'displacement.y', load: 'reaction.y', late: 'factor-of-safety' },
    [
      { probe: 'load', stage: name, kind: 'value', value: 16, within: 1 },
      { probe: 'late', kind: 'above', limit: 1 },
    ],
    { title: name, reference: name, notes: [name], warnings: [name] },
  );
  const steps = [name, 'safety'].flatMap((stage) =>
    [0, 1, 2, 3, 4].map((step): [StepRecord, BodyFrame[]] => {
      const energy = { kinetic: step, strain: 4 - step, dissipated: 0, external: 0 };
      const more = stage === name ? { energy } : { reduction: { factor: 1 + step / 10, displacement: step } };
      const record = stepOf(stage, step, 4, { probes: [step, step * step, undefined], ...more });
      return [record, [meshBlock(name, [0, -1, 0], 1, [10, 2], bending(step / 4))]];
    }),
  );
  const page = await open(problem, steps);
  expect([await page.title(), await page.locator('h1').textContent(), await page.locator('img').count()]).toEqual([
    name,
    name,
    0,
  ]);
  expect(await page.locator('td:last-child').allTextContents()).toEqual(['met', 'missed']);
  const charts = ['probes', 'pair', 'energy', 'newton', 'reduction-1'].map((id) =>
    page.locator(`#${id} .uplot`).count(),
  );
  expect(await Promise.all(charts)).toEqual([3, 1, 1, 2, 1]);
  expect(await page.locator('#reduction-1 .subtitle').textContent()).toContain('factor 1.4');

  for (const [id, label] of Object.entries({ fields: 'Stage safety, step 4', pair: name })) {
    const figure = page.locator(`#${id} figure`);
    const drawing = (await saved(figure, 'SVG')).toString();
    const words = await page.evaluate(
      (xml) => new DOMParser().parseFromString(xml, 'image/svg+xml').documentElement.textContent,
      drawing,
    );
    expect(words).toContain(label);
    expect((await saved(figure, 'PNG')).readUInt32BE(16)).toBe(2 * Number(/width="(\d+)"/.exec(drawing)?.[1]));
  }

  const plot = page.locator('#pair .u-over');
  const { width = 0, height = 0 } = (await plot.boundingBox()) ?? {};
  const whole = await saved(page.locator('#pair figure'), 'SVG');
  await plot.hover({ position: { x: width / 2, y: 0.73 * height } });
  await expect.poll(() => page.locator('#pair .readout').textContent()).toBe('2, 4');
  await page.mouse.down();
  await plot.hover({ position: { x: width / 4, y: 0.95 * height } });
  await page.mouse.up();
  expect(await saved(page.locator('#pair figure'), 'SVG')).not.toEqual(whole);
  await plot.dblclick();
  expect(await saved(page.locator('#pair figure'), 'SVG')).toEqual(whole);
});

test('a run that stopped before its first step still has a page', async () => {
  const page = await open(problemOf({ load: 'static' }, { a: 'mass', b: 'mass' }), []);
  expect(await page.locator('.message').textContent()).toBe('Sample');
});

test('the screenshot script saves a PNG', async () => {
  await openStep([meshBlock('beam', [0, -1, 0], 1, [10, 2], bending(1))]);
  execFileSync(process.execPath, ['viewer/screenshot.js', file, `${file}.png`, 'stress.xy', 'bands=true']);
  expect(readFileSync(`${file}.png`).toString('latin1', 1, 4)).toBe('PNG');
});
