import { decodeNarrow, wideEncoding } from '../formats/text.ts';
import { gather } from '../remarks.ts';
import { readBody, readInteractions } from './bodies.ts';
import { membersOf, readDocument, type DocumentOptions, type Source } from './document.ts';
import { Entry } from './entry.ts';
import { Scope } from './expression.ts';
import { readGrid } from './grid.ts';
import { noteIdleKeys } from './idle.ts';
import { LIMITS } from './limits.ts';
import { readMaterial } from './materials.ts';
import type { Operation } from './operations.ts';
import { readExpectation, readProbe } from './probes.ts';
import { readHistory } from './records.ts';
import type { CommonInput } from './schema.ts';
import { readStages } from './stages.ts';
import { childOf } from './tree.ts';
import type { Problem } from './types.ts';

export interface ReadOptions extends DocumentOptions {
  /** Gives the bytes of a file that the problem names, by the path as it is written there. */
  readFile?: (path: string) => Uint8Array;
}

function isLegacyText(bytes: Uint8Array): boolean {
  return !wideEncoding(bytes) && new TextDecoder().decode(bytes) !== decodeNarrow(bytes);
}

function defineNames(root: Entry<CommonInput>): void {
  const { scope } = root.context;
  const loaders = root
    .get('records')
    .members()
    .map(([name, entry]) => {
      let history: Operation | undefined;
      let loading = false;
      const load = (): Operation => {
        if (!history && loading) entry.get('scale').fail('the record is scaled by itself', 'Give a number.');
        loading = true;
        return (history ??= readHistory(name, entry));
      };
      scope.addRecord(name, load, entry.place);
      return load;
    });
  const parameters = root.get('parameters').members();
  if (parameters.length > LIMITS.parameters)
    root.get('parameters').fail(`there are more than ${LIMITS.parameters}`, 'Use fewer.');
  for (const [name, entry] of parameters) scope.addParameter(name, entry.value, entry.place);
  for (const load of loaders) load();
}

function readSettings(root: Entry<CommonInput>): Pick<Problem, 'solver' | 'output'> {
  const [solver, output] = [root.get('solver'), root.get('output')];
  return {
    solver: {
      linear: solver.get('linear').value ?? 'auto',
      tolerance: solver.get('tolerance').between(1e-15, 0.1, 1e-8),
    },
    output: { every: output.get('every').count(LIMITS.steps, 1), fields: output.get('fields').value ?? true },
  };
}

/** Reads YAML or JSON text, its bytes, or an object. Throws `InputError` for all that is wrong without geometry. */
export function readProblem(source: Source, options: ReadOptions): Problem {
  const { file, readFile } = options;
  const tree = readDocument(source, options);
  const dimension = childOf(tree, 'model')?.value === '3d' ? 3 : 2;
  const root = new Entry<CommonInput>(
    tree,
    { file, line: tree.line },
    { scope: new Scope(), dimension, notes: [], warnings: [], readFile },
  );
  if (source instanceof Uint8Array && isLegacyText(source)) {
    root.note('the file is not UTF-8, and is read as Windows-1252; if its names look wrong, save it as UTF-8');
  }
  defineNames(root);

  const model = root.get('model').value;
  if (!model.startsWith('plane')) root.forbid(['thickness'], `belongs to a plane model, not to ${model}`);
  const added = options.physics.map((physics) => physics.readProblem?.(root));
  const grid = root.get('grid').given ? readGrid(root.get('grid')) : undefined;
  const materials = root
    .get('materials')
    .members()
    .map(([name, entry]) => readMaterial(name, entry, options));
  const bodies = root
    .get('bodies')
    .members()
    .map(([name, entry]) => readBody(name, entry, root, materials, options));
  const interactions = readInteractions(root.get('interactions'), bodies, options);
  const stages = readStages(root, bodies, materials, options);
  const probes = root
    .get('probes')
    .members()
    .map(([name, entry]) => readProbe(name, entry, { bodies, interactions, stages }, options));
  noteIdleKeys(root, { bodies, stages, probes });
  return {
    ...root.located(),
    title: root.get('title').value || file?.replace(/^.*[/\\]|\.\w+$/g, '') || 'Untitled',
    reference: root.get('reference').value,
    model,
    dimension,
    thickness: root.get('thickness').positive(1),
    strain: root.get('strain').value ?? 'finite',
    ...added.reduce((all, one) => ({ ...all, ...one }), {}),
    grid: bodies.some((body) => body.method === 'mpm' || body.convert) ? grid : undefined,
    materials,
    bodies,
    interactions,
    stages,
    probes,
    expect: root
      .get('expect')
      .items()
      .map((entry) => readExpectation(entry, probes, stages)),
    ...readSettings(root),
    ...gather([root.context]),
  };
}

/** The names of a problem's variants. `readProblem` takes one as its `variant`. */
export function variantsOf(source: Source, options: DocumentOptions): string[] {
  return [...membersOf(childOf(readDocument(source, options), 'variants')).keys()];
}
