// Checks that imports in src/ point down the list of layers, and never form a circle.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';

const LAYERS =
  'index.ts api cli catalogue.ts stages analysis physics model solve results terms spaces materials kernel problem geometry formats linear math remarks.ts errors.ts'.split(
    ' ',
  );
const root = join(import.meta.dirname, '../src');

/** Per file, what it imports, and whether that is more than types. */
const imports = new Map();
for (const file of readdirSync(root, { recursive: true }).filter((name) => name.endsWith('.ts'))) {
  const { statements } = ts.createSourceFile(file, readFileSync(join(root, file), 'utf8'), ts.ScriptTarget.Latest);
  const local = statements.filter(({ moduleSpecifier }) => moduleSpecifier?.text.startsWith('.'));
  imports.set(
    file,
    local.map((statement) => ({
      target: relative(root, join(root, dirname(file), statement.moduleSpecifier.text)),
      runs: !(statement.isTypeOnly || statement.importClause?.phaseModifier === ts.SyntaxKind.TypeKeyword),
    })),
  );
}

const faults = [];
const layerOf = (file) => LAYERS.indexOf(file.split('/')[0]);
for (const [file, list] of imports) {
  if (layerOf(file) < 0) faults.push(`src/${file} is in no layer`);
  for (const { target } of list)
    if (layerOf(target) < layerOf(file)) faults.push(`src/${file} imports src/${target}, from a layer above`);
}

const cleared = new Set();
function visit(path) {
  const file = path.at(-1);
  if (path.indexOf(file) < path.length - 1) faults.push(`a circle: ${path.slice(path.indexOf(file)).join(' > ')}`);
  else if (!cleared.has(file))
    for (const { target, runs } of imports.get(file) ?? []) if (runs) visit([...path, target]);
  cleared.add(file);
}
for (const file of imports.keys()) visit([file]);

console.log(faults.length > 0 ? faults.join('\n') : `The imports of ${imports.size} files point down.`);
process.exitCode = Number(faults.length > 0);
