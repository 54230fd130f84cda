import { isAlias, isMap, isNode, isScalar, isSeq } from 'yaml';
import { InputError, type Place } from '../errors.ts';
import { quote } from '../formats/text.ts';
import { LIMITS, newBudget } from './limits.ts';
import { DECIMAL_COMMA, QUOTE_COMMAS } from './syntax.ts';
import { parseYaml } from './yaml.ts';

/** A problem as it was written: maps keep their order, and every value knows its line. */
export interface Tree {
  value: string | number | boolean | null | Tree[] | Map<string, Tree>;
  line?: number;
  /** A number or a boolean as it was spelt, for the places where it is a name. */
  spelling?: string;
}

export function toPlain({ value }: Tree): unknown {
  if (value instanceof Map) return Object.fromEntries([...value].map(([key, child]) => [key, toPlain(child)]));
  return Array.isArray(value) ? value.map(toPlain) : value;
}

export function childOf(tree: Tree | undefined, key: string | number): Tree | undefined {
  if (tree?.value instanceof Map) return tree.value.get(String(key));
  return Array.isArray(tree?.value) ? tree.value[Number(key)] : undefined;
}

export function treeOfObject(object: unknown, place: Place): Tree {
  const spend = newBudget();
  const { line } = place;
  const build = (value: unknown, depth: number): Tree => {
    spend(depth, place);
    if (value === null || value === undefined) return { value: null, line };
    if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') return { value, line };
    if (Array.isArray(value)) return { value: Array.from(value, (item) => build(item, depth + 1)), line };
    if (Object.prototype.toString.call(value) !== '[object Object]') {
      const remedy = 'Use only plain objects, arrays, numbers, booleans and strings. Write a formula as a string.';
      throw new InputError('the problem holds something that JSON could not', remedy, place);
    }
    const given = Object.entries(value).filter(([, item]) => item !== undefined);
    return { value: new Map(given.map(([key, item]) => [key, build(item, depth + 1)])), line };
  };
  return build(object, 0);
}

/** A comma ends a value inside braces, and leaves what follows it as a key with no value. */
function refuseStrayKey(key: string, place: Place): never {
  if (key.includes(')')) throw new InputError(`a comma cuts an expression before ${quote(key)}`, QUOTE_COMMAS, place);
  if (/^\d/.test(key)) {
    throw new InputError(
      `a decimal comma or thousands separator cuts a number before ${quote(key)}`,
      DECIMAL_COMMA,
      place,
    );
  }
  const remedy = 'Write "key: value", with a space after the colon. Put a text that holds a comma in quotes.';
  throw new InputError(`${quote(key)} has no value`, remedy, place);
}

/** Reads YAML 1.2, and therefore JSON. */
export function treeOfText(text: string, file?: string): Tree {
  const { contents, placeAt } = parseYaml(text, file);
  const spend = newBudget();
  const anchors = new Map<string, unknown>();
  const targets = new Map<unknown, unknown>();

  function build(node: unknown, depth: number, place: Place, repeated: boolean): Tree {
    spend(depth, place);
    const { line } = place;
    const within = (item: unknown): Place => (isNode(item) ? placeAt(item.range?.[0]) : place);
    if (isAlias(node)) {
      if (!targets.has(node)) targets.set(node, anchors.get(node.source));
      if (targets.size > LIMITS.aliases) {
        throw new InputError(`there are more than ${LIMITS.aliases} aliases`, 'Use parameters instead.', place);
      }
      if (targets.get(node)) return build(targets.get(node), depth, place, true);
      throw new InputError(
        `the alias *${node.source} has no anchor`,
        `Mark a value above it with &${node.source}.`,
        place,
      );
    }
    if (isNode(node) && node.anchor && !repeated) anchors.set(node.anchor, node);
    if (isSeq(node)) return { value: node.items.map((item) => build(item, depth + 1, within(item), repeated)), line };
    if (isScalar(node)) return { ...treeOfObject(node.value, place), spelling: node.source };
    if (!isMap(node)) return { value: null, line };

    const own = new Map<string, Tree>();
    for (const pair of node.items) {
      const here = within(pair.key);
      // A key too may have an anchor, or be an alias.
      if (isAlias(pair.key) || (isNode(pair.key) && pair.key.anchor)) build(pair.key, depth + 1, here, repeated);
      const word = targets.get(pair.key) ?? pair.key;
      if (!isScalar(word)) throw new InputError('a key is not a plain word', 'Write "key: value".', here);
      const key = word.source ?? String(word.value);
      if (pair.value === null) refuseStrayKey(key, here);
      if (own.has(key)) throw new InputError(`the key ${quote(key)} is given twice`, 'Remove or rename one.', here);
      own.set(key, build(pair.value, depth + 1, here, repeated));
    }
    const merged = own.get('<<');
    if (!merged) return { value: own, line };
    own.delete('<<');
    // Of a list of maps, the earlier wins.
    const inherited = (Array.isArray(merged.value) ? merged.value.toReversed() : [merged]).flatMap(({ value }) => {
      if (value instanceof Map) return [...value];
      throw new InputError('"<<" merges only maps', 'Write "<<: *name", or "<<: [*first, *second]".', {
        file,
        line: merged.line,
      });
    });
    return { value: new Map([...inherited, ...own]), line };
  }

  return build(contents, 0, placeAt(contents?.range[0]), false);
}
