import type { Page, PageStep } from '../src/results/page.ts';
import type { ChartSpec, Curve } from './chart-layout.ts';
import { chart, liveCharts } from './chart.ts';
import { checkbox, controls, html, labelled, section, select } from './dom.ts';
import { ink } from './drawing.ts';
import { format } from './numbers.ts';

// Okabe and Ito's colours, which stay apart for colour-blind readers.
const [blue, red, green] = ['#0072b2', '#d55e00', '#009e73'];
const allStages = 'all stages';

const stagesOf = (steps: PageStep[]): string[] => [...new Set(steps.map((step) => step.stage))];
/** The steps of a search for collapse are undone, so they are no part of the whole history. */
const within = (page: Page, stage: string): PageStep[] =>
  page.steps.filter((step) => (stage === allStages ? !step.reduction : step.stage === stage));

/** The time or step number of each step, counted on through the stages. */
function running(steps: PageStep[], by: 'time' | 'step'): { values: number[]; marks: ChartSpec['marks'] } {
  const marks: { at: number; name: string }[] = [];
  let start = 0;
  const values = steps.map((step, index) => {
    const previous = index > 0 ? steps[index - 1] : undefined;
    if (step.stage !== previous?.stage) marks.push({ at: (start += previous?.[by] ?? 0), name: step.stage });
    return start + step[by];
  });
  return { values, marks: marks.length > 1 ? marks : [] };
}

/** Time is the natural axis, unless some stage is too short to be seen on it. Beside real time, a static one may be. */
function timeShowsAll({ steps, stages }: Page): boolean {
  const durations = new Map(steps.map((step) => [step.stage, step.time]));
  const timed = stages.flatMap(({ name, timed }) => (timed ? (durations.get(name) ?? []) : []));
  return Math.min(...(timed.length > 0 ? timed : durations.values())) >= 0.03 * Math.max(...durations.values());
}

export function probeSection(page: Page): HTMLElement | undefined {
  if (page.probes.length === 0 || page.steps.length === 0) return undefined;
  const stages = stagesOf(page.steps);
  const stage = select('stage', [allStages, ...stages]);
  const against = select('against', ['time', 'log time', 'step'], timeShowsAll(page) ? 'time' : 'step');
  const charts = liveCharts([stage, against], () => {
    const steps = within(page, stage.value);
    const by = against.value === 'step' ? 'step' : 'time';
    const { values, marks } = running(steps, by);
    const kind = by === 'step' ? 'whole' : against.value === 'time' ? 'linear' : 'log';
    return page.probes.map(({ name, field, targets }, column) => {
      const computed = steps.map((step, index) => [values[index], step.probes[column] ?? NaN] as const);
      const expected = targets.map((target) => [abscissa(steps, values, target), target.value] as const);
      const shown = expected.filter(([x]) => Number.isFinite(x));
      const curves: Curve[] = [{ name: shown.length > 0 ? 'computed' : undefined, colour: blue, points: computed }];
      if (shown.length > 0) curves.push({ name: 'expected', colour: red, points: shown, style: 'rings' });
      const last = computed.findLast(([, value]) => Number.isFinite(value));
      const caption = `${name} (${field})${last ? `, ending at ${format(last[1])}` : ' has no value'}.`;
      return chart({ x: { label: by, kind }, y: { label: name }, curves, marks }, caption);
    });
  });
  const choices = controls(labelled('Against', against), stages.length > 1 && labelled('Over', stage));
  return section('probes', 'Probes', choices, charts);
}

/** Where a time of a stage lies along the axis, if the run reached it. */
function abscissa(steps: PageStep[], values: number[], { stage, time }: { stage: string; time: number }): number {
  const index = steps.findIndex((step) => step.stage === stage && step.time >= time * (1 - 1e-12));
  if (index <= 0 || steps[index - 1].stage !== stage) return values[index] ?? NaN;
  const share = (time - steps[index - 1].time) / (steps[index].time - steps[index - 1].time);
  return values[index - 1] + share * (values[index] - values[index - 1]);
}

export function pairSection(page: Page): HTMLElement | undefined {
  const { probes } = page;
  if (probes.length < 2 || page.steps.length === 0) return undefined;
  const names = probes.map((probe) => probe.name);
  const motion = probes.find((probe) => probe.field.startsWith('displacement')) ?? probes[0];
  const others = probes.filter((probe) => probe !== motion);
  const load = others.find((probe) => probe.field.startsWith('reaction')) ?? others[0];
  const [x, y] = [select('across', names, motion.name), select('up', names, load.name)];
  const [reverseX, reverseY] = [checkbox('reverse-across', false), checkbox('reverse-up', false)];
  const stages = stagesOf(page.steps);
  const stage = select('stage', [allStages, ...stages]);
  const charts = liveCharts([x, y, reverseX, reverseY, stage], () => {
    const points = within(page, stage.value).map(
      (step) => [step.probes[x.selectedIndex] ?? NaN, step.probes[y.selectedIndex] ?? NaN] as const,
    );
    const spec = {
      x: { label: x.value, reversed: reverseX.checked },
      y: { label: y.value, reversed: reverseY.checked },
      curves: [{ colour: blue, points }],
    };
    return [chart(spec, `${y.value} against ${x.value}.`)];
  });
  const choices = controls(
    labelled('Across', x),
    labelled('reversed', reverseX),
    labelled('Up', y),
    labelled('reversed', reverseY),
    stages.length > 1 && labelled('Over', stage),
  );
  return section('pair', 'Probe against probe', choices, charts);
}

export function energySection(page: Page): HTMLElement | undefined {
  const dynamic = page.steps.filter((step) => step.energy);
  const charts = stagesOf(dynamic).map((stage) => {
    const steps = dynamic.filter((step) => step.stage === stage);
    const of = (key: keyof NonNullable<PageStep['energy']>): Curve['points'] =>
      steps.map(({ time, energy }) => [time, energy?.[key] ?? NaN]);
    const curves: Curve[] = [
      { name: 'kinetic', colour: blue, points: of('kinetic') },
      { name: 'strain', colour: red, points: of('strain') },
      { name: 'dissipated', colour: green, points: of('dissipated') },
      { name: 'external work', colour: ink, points: of('external'), style: 'dashed' },
    ];
    return chart({ x: { label: 'time' }, y: { label: 'energy', include: [0] }, curves }, `Energies in stage ${stage}.`);
  });
  return charts.length > 0 ? section('energy', 'Energy', html('div', { class: 'charts' }, ...charts)) : undefined;
}

/** A stage's factor, against its largest displacement or any probe. */
export function pathCharts(page: Page, steps: PageStep[], label: string): (HTMLElement | false)[] {
  const pointOf = (step: PageStep): PageStep['path'] => step.path ?? step.reduction;
  const against = select('path-against', ['largest displacement', ...page.probes.map(({ name }) => name)]);
  const factors = steps.flatMap((step) => (step.step > 0 ? (pointOf(step)?.factor ?? []) : []));
  const highest = factors.length > 0 ? format(Math.max(...factors), 4) : 'not known';
  const charts = liveCharts([against], () => {
    const column = against.selectedIndex - 1;
    const points = steps.map((step) => {
      const { displacement = NaN, factor = NaN } = pointOf(step) ?? {};
      return [column < 0 ? displacement : (step.probes[column] ?? NaN), factor] as const;
    });
    const spec = { x: { label: against.value, include: [0] }, y: { label }, curves: [{ colour: blue, points }] };
    return [chart(spec, `The highest factor in equilibrium is ${highest}.`)];
  });
  return [page.probes.length > 0 && controls(labelled('Against', against)), charts];
}

export function newtonSection(page: Page): HTMLElement | undefined {
  const solved = page.steps.filter((step) => step.residuals.length > 0);
  if (solved.length === 0) return undefined;
  const { values, marks } = running(page.steps, 'step');
  const points = page.steps.map((step, index) => [values[index], step.step > 0 ? step.iterations : NaN] as const);
  const effort = chart(
    {
      x: { label: 'step', kind: 'whole', include: [0] },
      y: { label: 'iterations', kind: 'whole', include: [0] },
      curves: [{ colour: blue, points }],
      marks,
    },
    'Iterations in each step, failed tries included.',
  );
  const hardest = solved.reduce((worst, step) => (step.residuals.length > worst.residuals.length ? step : worst));
  const slider = html('input', {
    type: 'range',
    name: 'newton-step',
    max: solved.length - 1,
    value: solved.indexOf(hardest),
  });
  const history = (step: PageStep): Curve['points'] => step.residuals.map((residual, index) => [index, residual]);
  const stride = Math.ceil(solved.length / 40);
  const others = solved
    .filter((_, index) => index % stride === 0)
    .flatMap((step) => [...history(step), [NaN, NaN] as const]);
  const residuals = liveCharts([slider], () => {
    const step = solved[slider.valueAsNumber];
    const curves: Curve[] = [
      { name: solved.length > 1 ? 'other steps' : undefined, colour: '#c3cad1', points: others, style: 'thin' },
      { name: `step ${step.step}`, colour: blue, points: history(step) },
    ];
    const spec: ChartSpec = {
      x: { label: 'iteration', kind: 'whole' },
      y: { label: 'relative residual', kind: 'log' },
      curves,
    };
    return [chart(spec, `Convergence in stage ${step.stage}, step ${step.step}.`)];
  });
  const choices = solved.length > 1 && controls(labelled('Residuals of step', slider));
  return section('newton', 'Newton’s history', choices, html('div', { class: 'charts' }, effort, residuals));
}
