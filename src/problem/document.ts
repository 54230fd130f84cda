import { InputError, type Place } from '../errors.ts';
import { decodeText, quote } from '../formats/text.ts';
import { LIMITS } from './limits.ts';
import { override } from './override.ts';
import { problemSchema, type Vocabulary } from './schema.ts';
import { suggest } from './suggest.ts';
import { childOf, treeOfObject, treeOfText, type Tree } from './tree.ts';
import { respell, validate } from './validate.ts';

export type Source = string | Uint8Array | object;

export interface DocumentOptions extends Vocabulary {
  /** Its name in messages. */
  file?: string;
  /** One of the problem's variants, applied before `overrides`. */
  variant?: string;
  /** By parameter or dotted path. `null` removes a key. */
  overrides?: Record<string, unknown>;
}

function treeOf(source: Source, file?: string): Tree {
  if (typeof source !== 'string' && !(source instanceof Uint8Array)) return treeOfObject(source, { file });
  if (source.length > LIMITS.fileBytes) {
    const reason = `the problem file is larger than ${LIMITS.fileBytes / 1e6} MB`;
    throw new InputError(reason, 'Check that it is a problem file. Keep large shapes in files of their own.', { file });
  }
  return treeOfText(typeof source === 'string' ? source : decodeText(source, file ?? 'the problem'), file);
}

export function membersOf(tree: Tree | undefined): Map<string, Tree> {
  return tree?.value instanceof Map ? tree.value : new Map();
}

/** The problem as written, overridden and checked against the schema, with nothing evaluated yet. */
export function readDocument(source: Source, options: DocumentOptions): Tree {
  const { file, variant } = options;
  const tree = treeOf(source, file);
  const place: Place = { file, line: tree.line };
  if (!(tree.value instanceof Map)) {
    const reason = tree.value === null ? 'the problem is empty' : 'this is not a problem file';
    throw new InputError(reason, 'A problem starts with "format: 1". "stillpoint init" writes one to edit.', place);
  }
  const schema = problemSchema(options);
  respell(tree, schema, place);

  const variants = membersOf(childOf(tree, 'variants'));
  if (variant !== undefined && !variants.has(variant)) {
    throw new InputError(`there is no variant ${quote(variant)}`, suggest(variant, variants.keys()), { file });
  }
  const changes = [
    ...membersOf(variant === undefined ? undefined : variants.get(variant)),
    ...membersOf(treeOfObject(options.overrides ?? {}, { file })),
  ];
  for (const [path, replacement] of changes) {
    override(tree, schema, path, structuredClone(replacement), file);
    respell(tree, schema, place);
  }
  validate(tree, schema, place);
  return tree;
}
