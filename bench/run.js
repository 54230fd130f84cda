// Usage: npm run bench [-- NAME…]. Prints Markdown tables of times and their ratios.
import { existsSync } from 'node:fs';
import { cpus, loadavg } from 'node:os';
import { join } from 'node:path';
import { root } from './report.js';

if (!existsSync(join(root, 'dist', 'cli', 'main.js'))) {
  console.error('The benchmarks time the built package. Run: npm run build');
  process.exit(1);
}
const { againstCholmod, againstEigen } = await import('./factorisation.js');
const { againstCalculix } = await import('./calculix.js');
const { modesAgainstCalculix } = await import('./modes.js');
const { againstFenicsx } = await import('./fenicsx.js');
const { againstRelease, collapse } = await import('./release.js');
const { cook, memory, million, scaling, splines } = await import('./scaling.js');
const { compareCoupling } = await import('./coupling.js');
const { costs } = await import('./costs.js');

const usual = {
  eigen: againstEigen,
  cholmod: againstCholmod,
  cook,
  calculix: againstCalculix,
  modes: modesAgainstCalculix,
  fenicsx: againstFenicsx,
  costs,
};
const all = {
  ...usual,
  release: againstRelease,
  collapse,
  scaling,
  million,
  splines,
  memory,
  coupling: compareCoupling,
};
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(usual);
const unknown = names.find((name) => !Object.hasOwn(all, name));
if (unknown !== undefined) {
  console.error(`There is no benchmark ${unknown}. Choose from: ${Object.keys(all).join(', ')}`);
  process.exit(2);
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}, load average ${loadavg()[0].toFixed(1)}`);
for (const name of names) await all[name]();
console.log(`\nLoad average at the end: ${loadavg()[0].toFixed(1)}`);
