// Usage: npm run build && npm run bench:incompressible. Prints a Markdown table of the errors of each formulation.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, table } from './report.js';

if (!existsSync(join(root, 'dist', 'index.js'))) {
  console.error('This measures the built package. Run: npm run build');
  process.exit(1);
}
const { solve } = await import('../dist/index.js');

const percent = (value, exact) => `${(100 * (value / exact - 1)).toFixed(2)}%`;
const COOK = {
  name: 'Cook',
  file: 'cook/cook-membrane',
  body: 'panel',
  error: ({ tip }) => percent(tip, 0.2772),
};
const LAYER = {
  name: 'Layer',
  file: 'elasticity/bonded-rubber-layer',
  body: 'layer',
  error: ({ Ec }) => percent(Ec, 603),
};
const MANUFACTURED = {
  name: 'Manufactured',
  file: 'elasticity/manufactured-incompressible',
  body: 'square',
  error: (probes) => `${(100 * probes['pressure-error']).toFixed(2)}%`,
};

const row = table('Errors against the cell. A star marks a run that warns.', [
  'Problem',
  'Basis',
  'Cell',
  'F-bar',
  'ASGS',
  'OSGS',
  'PPP',
]);

async function measure({ name, file, body, error }, basis, cell, set) {
  const problem = readFileSync(join(root, 'examples', `${file}.yaml`), 'utf8');
  const errors = [];
  for (const kind of ['f-bar', 'asgs', 'osgs', 'ppp']) {
    // The manufactured pressure belongs to a body that keeps its volume exactly.
    if (kind === 'f-bar' && body === 'square') {
      errors.push('');
      continue;
    }
    const own = kind === 'f-bar' ? { 'materials.rubber.nu': 0.4999999 } : { [`bodies.${body}.stabilization`]: kind };
    const { probes, warnings } = await solve(problem, { set: { ...set, ...own } });
    errors.push(error(probes) + (warnings.length > 0 ? ' \\*' : ''));
  }
  row(name, `\`${basis}\``, cell, ...errors);
}

for (const basis of ['bspline2', 'linear'])
  for (const h of [4, 2, 1]) await measure(COOK, basis, h, { h, strain: 'small', 'grid.basis': basis });
for (const element of ['quad8', 'tri6', 'quad4']) {
  for (const m of [2, 4, 8])
    await measure(LAYER, element, `${100 / m} × ${10 / m}`, { n: 2 * m, m, 'bodies.layer.element': element });
}
for (const n of [8, 16]) await measure(MANUFACTURED, 'bspline2', `1/${n}`, { h: 1 / n });
