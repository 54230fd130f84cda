import type { Page, Picture } from '../src/results/page.ts';
import { Bodies } from './bodies.ts';
import { html, section } from './dom.ts';
import { FieldFigure } from './field-figure.ts';
import { energySection, newtonSection, pairSection, pathCharts, probeSection } from './histories.ts';
import { count } from './numbers.ts';
import { header, modeTable, noteSection, verdictSection, warningSection } from './summary.ts';

const page: Page = JSON.parse(document.getElementById('page')?.textContent ?? '');
const bodies = new Bodies(page);
const hasWebGl = html('canvas').getContext('webgl2') !== null;

function figureOf(pictures: Picture<number>[], vector: string): HTMLElement {
  if (hasWebGl) return new FieldFigure(page, bodies, pictures, vector).element;
  const remedy = 'Turn it on, or open results.pvd in ParaView.';
  return html('p', { class: 'message' }, `This figure needs WebGL 2, which this browser has turned off. ${remedy}`);
}

function fieldSection(): HTMLElement | undefined {
  const { pictures, offered } = page;
  if (pictures.length === 0) return undefined;
  const thinned = pictures.some((picture) => picture.bodies.some((body) => body.shown < body.total));
  const remarks = [
    pictures.length < offered &&
      `To keep this file small, it shows the fields of ${pictures.length} of ${count(offered)} steps.`,
    thinned &&
      'Large bodies are thinned to evenly spread points; the minimum and maximum are still those of all points.',
  ].filter(Boolean);
  const aside =
    remarks.length > 0 && html('p', { class: 'aside thinning' }, `${remarks.join(' ')} Field files are not thinned.`);
  return section('fields', 'Fields', figureOf(pictures, 'displacement'), aside);
}

function pathSections(): HTMLElement[] {
  return page.stages.flatMap(({ name, type }, index) => {
    const steps = page.steps.filter((step) => step.stage === name && (step.reduction ?? step.path));
    if (steps.length === 0) return [];
    const factor = ({ step }: Picture<number>): number => page.steps[step].reduction?.factor ?? 0;
    const mechanism = page.pictures
      .filter(
        ({ step, bodies }) => page.steps[step].stage === name && bodies.some((body) => 'mechanism.x' in body.scalars),
      )
      .sort((a, b) => factor(a) - factor(b))
      .at(-1);
    const explanation = html('p', { class: 'aside' }, 'The mechanism is the displacement since this stage began.');
    const parts = mechanism ? [explanation, figureOf([mechanism], 'mechanism')] : [];
    const title = `${type[0].toUpperCase()}${type.slice(1).replace('-', ' ')}: ${name}`;
    const label = type === 'strength-reduction' ? 'strength reduction factor' : 'load factor';
    return [section(`reduction-${index}`, title, ...parts, ...pathCharts(page, steps, label))];
  });
}

function modeSections(): HTMLElement[] {
  return page.steps.flatMap(({ stage, modes }, index) => {
    if (!modes) return [];
    const pictures = page.pictures.filter(({ step }) => step === index);
    const title = `${modes.field === 'frequency' ? 'Vibration' : 'Buckling'}: ${stage}`;
    const explanation = html('p', { class: 'aside' }, 'Choose a mode as the field. Its size and sign mean nothing.');
    const parts = pictures.length > 0 ? [explanation, figureOf(pictures, 'mode-1')] : [];
    return [section(`modes-${index}`, title, modeTable(modes), ...parts)];
  });
}

document.body.append(
  html(
    'main',
    {},
    header(page),
    warningSection(page),
    ...pathSections(),
    fieldSection(),
    verdictSection(page),
    noteSection(page),
    ...modeSections(),
    probeSection(page),
    pairSection(page),
    energySection(page),
    newtonSection(page),
    html(
      'footer',
      { class: 'aside' },
      'Computed by Stillpoint, in the units of the problem file. Stress is positive in tension, pore pressure in compression.',
    ),
  ),
);
