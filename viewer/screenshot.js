// Saves the field figure of a report as a PNG.
import { launch, openReport, saveFigure } from './browser.js';

const usage = `Usage: node viewer/screenshot.js REPORT.html OUT.png [FIELD] [STEP] [CONTROL=VALUE]...
STEP is a place on the slider: 0 is the first and -1 the last.
Controls: scale, min, max, span, colours, bands, edges, separate, undeformed, viewpoint, cut, level.
Example: node viewer/screenshot.js report.html cook.png stress.mean -1 scale=10 min=-0.2 bands=true`;

const words = process.argv.slice(2);
const isSetting = (word) => /^[a-z]+=/.test(word);
const [report, out, field, step] = words.filter((word) => !isSetting(word));
if (!out) {
  console.error(usage);
  process.exit(2);
}

async function set(figure, name, value) {
  const control = figure.locator(`[name="${name}"]`);
  if ((await control.count()) === 0) throw new Error(`This report has no control named ${name}.`);
  const type = await control.evaluate((element) => element.type);
  if (type === 'checkbox') return control.setChecked(value === 'true');
  if (name === 'step' && value < 0)
    return control.fill(String(Number(await control.getAttribute('max')) + 1 + Number(value)));
  if (type !== 'select-one') return control.fill(value);
  const options = await control.locator('option').allTextContents();
  if (!options.includes(value)) throw new Error(`${name} must be one of: ${options.join('; ')}.`);
  return control.selectOption(value);
}

const browser = await launch();
try {
  const { page, faults } = await openReport(browser, report);
  // The mechanism of a strength reduction and the modes of a stage have figures of their own, deformed by them.
  const figures = page.locator('figure.field');
  const offering = figures.filter({ has: page.locator('option', { hasText: field }) });
  const figure = /^(mechanism|mode-)/.test(field) && step === undefined ? offering.last() : figures.first();
  if ((await figure.count()) === 0) throw new Error(`The report has no field figure. ${faults.join(' ')}`);
  if (field) await set(figure, 'field', field);
  if (step) await set(figure, 'step', step);
  for (const setting of words.filter(isSetting)) await set(figure, ...setting.split('='));
  await (await saveFigure(figure, 'PNG')).saveAs(out);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  await browser.close();
}
