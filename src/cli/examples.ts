import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import type { Command } from 'commander';
import { CATALOGUE } from '../catalogue.ts';
import { InputError } from '../errors.ts';
import { jsonSchema } from '../problem/schema.ts';
import { nearest } from '../problem/suggest.ts';
import { childOf, treeOfText } from '../problem/tree.ts';
import { casesOf, loadCase, onDisk, packageFolder, problemsIn, readBytes, stemOf } from './files.ts';
import { examplesHelp } from './options.ts';
import { table } from './print.ts';

const EXAMPLES = join(packageFolder, 'examples');
const SCHEMA = 'stillpoint.schema.json';

const textOf = (file: string): string => new TextDecoder().decode(readBytes(file));
const groupOf = (file: string): string => relative(EXAMPLES, dirname(file)).replaceAll(sep, '/');

function list(): void {
  const rows = problemsIn(EXAMPLES).flatMap((file, index, files) => {
    const row = [stemOf(file), groupOf(file), String(childOf(treeOfText(textOf(file), file), 'title')?.value ?? '')];
    return index > 0 && groupOf(files[index - 1]) !== groupOf(file) ? [[], row] : [row];
  });
  console.log(`${table(rows)}\n\nCopy one to edit with: stillpoint init NAME`);
}

function findExample(name: string): string {
  const files = problemsIn(EXAMPLES);
  const wanted = name
    .replaceAll('\\', '/')
    .replace(/\.ya?ml$/i, '')
    .toLowerCase();
  const file = files.find((file) => [stemOf(file), `${groupOf(file)}/${stemOf(file)}`].includes(wanted));
  if (file) return file;
  const stems = files.map(stemOf);
  const guess = nearest(wanted, stems) ?? stems.find((stem) => stem.includes(wanted));
  throw new InputError(
    `there is no example "${name}"`,
    `${guess ? `Did you mean "${guess}"? ` : ''}"stillpoint examples" lists them.`,
  );
}

function init(name: string): void {
  const file = findExample(name);
  const target = basename(file);
  const copies = new Map<string, Uint8Array>([
    [target, Buffer.from(`# yaml-language-server: $schema=${SCHEMA}\n${textOf(file)}`)],
    ...casesOf(file).flatMap((one) => [...loadCase(one).files]),
  ]);
  for (const [path, bytes] of copies) {
    if (!existsSync(path)) continue;
    if (path !== target && Buffer.compare(readBytes(path), bytes) === 0) copies.delete(path);
    else throw new InputError(`${path} already exists`, 'Rename it, or run this in another folder.');
  }
  if (!existsSync(SCHEMA)) copies.set(SCHEMA, Buffer.from(`${JSON.stringify(jsonSchema(CATALOGUE), null, 2)}\n`));
  for (const [path, bytes] of copies) {
    onDisk('write', path, () => {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, bytes, { flag: 'wx' });
    });
  }
  console.log(`Wrote ${[...copies.keys()].join(', ')}\nSolve it with: stillpoint run ${target}`);
}

export function addExampleCommands(program: Command): void {
  program
    .command('examples')
    .description('list the examples')
    .addHelpText('after', examplesHelp('examples'))
    .action(list);
  program
    .command('init')
    .description('copy an example into this folder, with a schema for your editor')
    .argument('[name]', 'one of those that "examples" lists', 'cook-membrane')
    .addHelpText('after', examplesHelp('init griffiths-lane-slope'))
    .action(init);
}
