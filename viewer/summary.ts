import type { Page, PageStep } from '../src/results/page.ts';
import type { Outcome } from '../src/results/types.ts';
import { html, section } from './dom.ts';
import { count, format } from './numbers.ts';

const models = {
  'plane-strain': 'Plane strain',
  'plane-stress': 'Plane stress',
  axisymmetric: 'Axisymmetric',
  '3d': '3D',
};

const figure = (value: number): string => (Number.isInteger(value) ? count(value) : format(value, 3));

export function header({ title, model, strain, stages, outcome }: Page): HTMLElement {
  const figures: NonNullable<Outcome['summary']> = { status: outcome.status, ...outcome.summary };
  const facts = Object.entries(figures).flatMap(([name, value]) => {
    if (value === undefined || value === null) return [];
    const words =
      typeof value === 'object'
        ? Object.entries(value)
            .map(([part, amount]) => `${part} ${figure(amount)}`)
            .join(', ')
        : typeof value === 'number'
          ? figure(value)
          : value;
    return [html('div', {}, html('dt', {}, name), html('dd', {}, words))];
  });
  const sequence = stages.map(({ name, type }) => `${name} (${type})`).join(', ');
  return html(
    'header',
    {},
    html('h1', {}, title),
    html(
      'p',
      { class: 'aside' },
      `${models[model]}, ${strain} strain. Stage${stages.length > 1 ? 's' : ''}: ${sequence}.`,
    ),
    html('dl', {}, ...facts),
    outcome.message && html('p', { class: 'message' }, outcome.message),
  );
}

export function verdictSection({ outcome: { verdicts }, reference }: Page): HTMLElement | undefined {
  const source = reference && html('p', { class: 'aside' }, `Reference: ${reference}`);
  if (verdicts.length === 0) return source ? section('expected', 'Reference', source) : undefined;
  const headings = ['Quantity', 'Computed', 'Expected', 'Result'].map((name) => html('th', {}, name));
  const rows = verdicts.map(({ label, computed, expected, passed }) =>
    html(
      'tr',
      {},
      html('td', {}, label),
      html('td', {}, typeof computed === 'number' ? format(computed, 6) : 'no value'),
      html('td', {}, expected.replaceAll('-', '−')),
      html('td', { class: passed ? 'met' : 'missed' }, passed ? 'met' : 'missed'),
    ),
  );
  const table = html('table', {}, html('thead', {}, html('tr', {}, ...headings)), html('tbody', {}, ...rows));
  return section('expected', 'Computed against expected', table, source);
}

export function modeTable({ field, values }: NonNullable<PageStep['modes']>): HTMLElement {
  const row = (tag: 'th' | 'td', ...cells: string[]): HTMLElement =>
    html('tr', {}, ...cells.map((cell) => html(tag, {}, cell)));
  const head = row('th', 'Mode', field === 'frequency' ? 'Frequency, in cycles per time' : 'Factor on the loads');
  const rows = values.map((value, i) => row('td', String(i + 1), format(value, 6)));
  return html('table', {}, html('thead', {}, head), html('tbody', {}, ...rows));
}

export function warningSection({ warnings }: Page): HTMLElement | undefined {
  if (warnings.length === 0) return undefined;
  const list = html('ul', {}, ...warnings.map((warning) => html('li', {}, warning)));
  return section('warnings', 'Warnings: the answer is in doubt', list);
}

export function noteSection({ notes }: Page): HTMLElement | undefined {
  if (notes.length === 0) return undefined;
  return section('notes', 'Notes', html('ul', {}, ...notes.map((note) => html('li', {}, note))));
}
