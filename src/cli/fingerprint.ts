import { createHash } from 'node:crypto';
import { membersOf, readDocument } from '../problem/document.ts';
import { childOf, toPlain, type Tree } from '../problem/tree.ts';
import type { LoadedCase } from './files.ts';

/** A digest of each part of a problem that bears on its state, by the part's name. */
export type Fingerprint = Record<string, string>;

const NO_BEARING = ['$schema', 'title', 'reference', 'expect', 'variants', 'output'];
/** What an added stage may bring with it. */
const EXTENSIBLE = ['parameters', 'materials', 'records'];
/** Maps whose order numbers their members. */
const ORDERED = ['bodies', 'interactions', 'probes', 'conditions'];

export const digest = (data: string | Uint8Array): string =>
  createHash('sha256').update(data).digest('hex').slice(0, 24);

/** The same for any layout of the file, and any order of keys that means nothing. */
function canonical(tree: Tree, key: string): unknown {
  if (Array.isArray(tree.value)) return tree.value.map((item) => canonical(item, ''));
  if (!(tree.value instanceof Map)) return toPlain(tree);
  const members = [...tree.value].map(([name, child]) => [name, canonical(child, name)] as const);
  return { members: ORDERED.includes(key) ? members : members.sort(([a], [b]) => (a < b ? -1 : 1)) };
}

export function fingerprintOf({ source, options, files }: LoadedCase): Fingerprint {
  const document = readDocument(source, options);
  const fingerprint: Fingerprint = {};
  const add = (name: string, tree: Tree): void =>
    void (fingerprint[name] = digest(JSON.stringify(canonical(tree, name))));
  for (const [key, tree] of membersOf(document)) {
    if (EXTENSIBLE.includes(key)) for (const [name, member] of membersOf(tree)) add(`${key}.${name}`, member);
    else if (key !== 'stages' && !NO_BEARING.includes(key)) add(key, tree);
  }
  (childOf(document, 'stages')?.value as Tree[]).forEach((stage, index) => add(`stage ${index + 1}`, stage));
  for (const [path, bytes] of files) fingerprint[`file ${path}`] = digest(bytes);
  return fingerprint;
}

/** The parts that differ, but for stages added at the end and what they need. */
export function changesBetween(before: Fingerprint, now: Fingerprint): string[] {
  const added = Object.keys(now).filter((part) => !(part in before) && !/[. ]/.test(part));
  return [...Object.keys(before).filter((part) => before[part] !== now[part]), ...added];
}
