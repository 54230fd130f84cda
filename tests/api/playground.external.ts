import type { AddressInfo } from 'node:net';
import { availableParallelism } from 'node:os';
import type { Page } from 'playwright-core';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { buildSite, serve } from '../../playground/site.js';
import { launch } from '../../viewer/browser.js';

const server = await serve(await buildSite(), 0);
const { address, port } = server.address() as AddressInfo;
const browser = await launch();
afterAll(async () => {
  await browser.close();
  server.close();
});

/** Opens an example, edits it and presses Solve. The test fails if the page errs. */
async function solve(example: string, from: string | RegExp, to: string): Promise<Page> {
  const page: Page = await browser.newPage({ viewport: { width: 1500, height: 900 } });
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  page.setDefaultTimeout(100_000);
  await page.goto(`http://127.0.0.1:${port}/`);
  await page.selectOption('#example', example);
  await page.fill('#editor', (await page.inputValue('#editor')).replace(from, to));
  await page.click('#solve');
  return page;
}

async function statusAtEnd(page: Page): Promise<string> {
  await page.waitForSelector('#solve:enabled');
  return page.innerText('#status');
}

test('the playground listens on this machine alone', () => {
  expect(address).toBe('127.0.0.1');
});

test('an edited example is solved in a worker, and its report is shown', async () => {
  const page = await solve('cook-membrane', /^title: .*/m, 'title: My own panel');
  expect(await statusAtEnd(page)).toMatch(/^Done/);
  const report = page.frameLocator('#report');
  expect(await report.locator('h1').innerText()).toBe('My own panel');
  expect(await report.locator('tr', { hasText: '0.276 ± 2%' }).innerText()).toMatch(/tip\s+0\.27\d/);
  await report.locator('.plate canvas').first().waitFor();
});

test.each([
  ['a mesh file', 'footing-triangles', /steps: \d+([^]*?)y: -0.05/, 'steps: 1$1y: -0.0001'],
  ['a combination of solids', 'pressurised-sphere', 'h: 0.125', 'h: 0.5'],
])('an example with %s is solved too', async (_, example, from, to) => {
  expect(await statusAtEnd(await solve(example, from, to))).toMatch(/^Done/);
});

test('a model that is large enough gets threads, and the same answer', async () => {
  const asked: string[] = [];
  server.on('request', ({ url }) => asked.push(url));
  const page = await solve('cook-membrane', /- name: load/, '- name: load\n    steps: 25');
  expect(await statusAtEnd(page)).toMatch(/^Done/);
  expect(asked.includes('/wasm/worker.js')).toBe(availableParallelism() > 1);
  expect(await page.frameLocator('#report').locator('tr', { hasText: '0.276 ± 2%' }).innerText()).toContain('met');
});

test('a mistake is explained, and its line is selected', async () => {
  const page = await solve('cook-membrane', 'traction:', 'tracton:');
  expect(await statusAtEnd(page)).toContain('Did you mean "traction"');
  const selected = await page.$eval('textarea', (area) => area.value.slice(area.selectionStart, area.selectionEnd));
  expect(selected).toMatch(/^ +shear: .*tracton.*$/);
});

test('a long run can be stopped', async () => {
  const page = await solve('cook-membrane', '- name: load', '- name: load\n    steps: 100000');
  await page.locator('#status', { hasText: 'load: step' }).waitFor();
  await page.click('#stop');
  expect(await statusAtEnd(page)).toBe('Stopped.');
});
