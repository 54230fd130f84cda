import { InputError, type Place } from '../errors.ts';
import { quote } from '../formats/text.ts';
import type { MeshFile } from '../formats/types.ts';
import type { Dimension, Point } from '../geometry/types.ts';
import type { Remarks } from '../remarks.ts';
import { newVariables, type Formula, type Scope, type VariableName } from './expression.ts';
import { suggest } from './suggest.ts';
import { childOf, toPlain, type Tree } from './tree.ts';
import type { Components, Located } from './types.ts';

export type Value = number | string;
export const AXES = ['x', 'y', 'z'] as const;

/** What all parts of one problem share while it is read. */
export interface Context extends Remarks {
  scope: Scope;
  dimension: Dimension;
  readFile?: (path: string) => Uint8Array;
  /** The mesh files of the bodies that have been read. */
  meshes?: MeshFile[];
}

/** The place of a child. Its path names a stage by its name, as `--set` does. */
export function placeWithin(parent: Place, key: string | number, child: Tree | undefined): Place {
  const name = parent.path === 'stages' ? childOf(child, 'name')?.value : undefined;
  const step = typeof name === 'string' ? name : key;
  return {
    file: parent.file,
    line: child ? child.line : parent.line,
    path: parent.path ? `${parent.path}.${step}` : `${step}`,
  };
}

/** One value of a problem that has passed the schema, with its place. `T` includes undefined if it may be missing. */
export class Entry<T> {
  constructor(
    readonly tree: Tree | undefined,
    readonly place: Place,
    readonly context: Context,
  ) {}

  get value(): T {
    return (this.tree && toPlain(this.tree)) as T;
  }

  get given(): boolean {
    return this.tree !== undefined;
  }

  get<K extends keyof NonNullable<T> & (string | number)>(key: K): Entry<NonNullable<T>[K] | (T & undefined)> {
    return this.child(key);
  }

  /** The items of a list; none if it is missing. */
  items<I>(this: Entry<I[] | undefined>): Entry<I>[] {
    return Array.isArray(this.tree?.value) ? this.tree.value.map((_, index) => this.child<I>(index)) : [];
  }

  /** The members of a map, in their order; none if it is missing. */
  members<M>(this: Entry<Record<string, M> | undefined>): [string, Entry<M>][] {
    return this.tree?.value instanceof Map ? [...this.tree.value.keys()].map((key) => [key, this.child<M>(key)]) : [];
  }

  located(): Located {
    const placeOf = (...keys: (string | number)[]): Place =>
      keys.reduce<Entry<unknown>>((entry, key) => entry.child(key), this).place;
    return { place: this.place, placeOf };
  }

  fail(reason: string, remedy: string): never {
    // A mesh file may know why a group is missing, and notes are not shown after an error.
    const name = this.place.path?.endsWith('.group') ? this.tree?.value : undefined;
    const why = (this.context.meshes ?? []).flatMap(({ lost }) =>
      typeof name === 'string' ? (lost?.get(name.toUpperCase()) ?? lost?.get('') ?? []) : [],
    );
    throw new InputError(reason, [...new Set(why), remedy].join('\n'), this.place);
  }

  note(text: string): void {
    this.context.notes.push(this.placed(text));
  }

  warn(text: string): void {
    this.context.warnings.push(this.placed(text));
  }

  /** Which of `keys` is given, if any. Two are an error. */
  anyOf<K extends keyof NonNullable<T> & string>(keys: readonly K[]): K | undefined {
    const [first, second] = keys.filter((key) => this.get(key).given);
    if (second) this.get(second).fail(`"${first}" and "${second}" are both given`, `Keep one of: ${keys.join(', ')}.`);
    return first;
  }

  oneOf<K extends keyof NonNullable<T> & string>(keys: readonly K[]): K {
    return this.anyOf(keys) ?? this.fail('a key is missing', `Give one of: ${keys.join(', ')}.`);
  }

  /** Refuses keys that do not belong with the rest. */
  forbid(keys: readonly (keyof NonNullable<T> & string)[], because: string, remedy = 'Remove it.'): void {
    const key = keys.find((key) => this.get(key).given);
    if (key) this.get(key).fail(`"${key}" ${because}`, remedy);
  }

  /** The item that this entry names. */
  pick<I extends { name: string }>(this: Entry<string | undefined>, kind: string, items: readonly I[]): I {
    const name =
      this.value ??
      this.fail(
        `the ${kind} is missing`,
        suggest(
          '',
          items.map((item) => item.name),
        ),
      );
    const found = items.find((item) => item.name === name);
    return (
      found ??
      this.fail(
        `there is no ${kind} ${quote(name)}`,
        suggest(
          name,
          items.map((item) => item.name),
        ),
      )
    );
  }

  /** The variables that stand for a position, or for a normal. */
  coordinates(prefix: '' | 'n' = ''): VariableName[] {
    return AXES.slice(0, this.context.dimension).map((axis) => `${prefix}${axis}` as const);
  }

  expression(this: Entry<Value | undefined>, allowed: readonly VariableName[]): Formula {
    return this.context.scope.compile(this.value ?? this.fail('the value is missing', 'Give it.'), allowed, this.place);
  }

  optionalExpression(this: Entry<Value | undefined>, allowed: readonly VariableName[]): Formula | undefined {
    return this.given ? this.expression(allowed) : undefined;
  }

  number(this: Entry<Value | undefined>, fallback?: number): number {
    return this.given || fallback === undefined ? this.expression([]).at(newVariables()) : fallback;
  }

  positive(this: Entry<Value | undefined>, fallback?: number): number {
    const value = this.number(fallback);
    return value > 0 ? value : this.fail(`${value} is not positive`, 'Give a number above zero.');
  }

  between(this: Entry<Value | undefined>, least: number, most: number, fallback?: number): number {
    const value = this.number(fallback);
    if (value >= least && value <= most) return value;
    return this.fail(
      `${value} is out of range`,
      `Give a number from ${least}${most < Infinity ? ` to ${most}` : ' up'}.`,
    );
  }

  /** A whole number from 1. An expression such as `1 / 0.1` may miss it by rounding. */
  count(this: Entry<Value | undefined>, most: number, fallback?: number): number {
    const value = this.number(fallback);
    const whole = Math.round(value);
    if (whole >= 1 && whole <= most && Math.abs(value - whole) <= 1e-12 * whole) return whole;
    const cause = value > most ? `is above the limit of ${most}` : 'is not a positive whole number';
    return this.fail(`${value} ${cause}`, `Give a whole number from 1 to ${most}.`);
  }

  /** The items of a list that has one for each axis. */
  perAxis(this: Entry<Value[] | undefined>, dimension: number = this.context.dimension): Entry<Value>[] {
    const items = this.items();
    if (items.length === dimension) return items;
    const remedy = `Give [${AXES.slice(0, dimension).join(', ')}], with decimal points and not decimal commas.`;
    return this.fail(`${dimension} numbers are needed, but there are ${items.length}`, remedy);
  }

  /** One value for all axes, or a list with one each. A plane problem repeats the first for z. */
  eachAxis<R>(this: Entry<Value | Value[] | undefined>, read: (entry: Entry<Value>) => R): [R, R, R] {
    const list = Array.isArray(this.value) ? (this as Entry<Value[]>).perAxis() : [this as Entry<Value>];
    const [x, y = x, z = x] = list.map(read);
    return [x, y, z];
  }

  point(this: Entry<Value[] | undefined>, dimension?: number): Point {
    const [x, y, z = 0] = this.perAxis(dimension).map((item) => item.number());
    return [x, y, z];
  }

  /** A unit vector. */
  direction(this: Entry<Value[] | undefined>, dimension?: number): Point {
    const [x, y, z] = this.point(dimension);
    const length = Math.hypot(x, y, z);
    return length > 0 ? [x / length, y / length, z / length] : this.fail('it is zero', 'Give a direction.');
  }

  components(
    this: Entry<Partial<Record<'x' | 'y' | 'z', Value>> | undefined>,
    allowed: readonly VariableName[],
  ): Components {
    if (this.context.dimension === 2) this.forbid(['z'], 'is not an axis of a plane model', 'Use x and y: y is up.');
    const [x, y, z] = AXES.map((axis) => this.get(axis).optionalExpression(allowed));
    return [x, y, z];
  }

  /** Reads the file that this entry names. */
  load<R>(this: Entry<string | undefined>, read: (bytes: Uint8Array, file: string) => R): R {
    const file = this.value ?? '';
    const { readFile } = this.context;
    if (!readFile) this.fail(`there is no way to read ${quote(file)}`, 'Pass a "readFile" function with the problem.');
    let bytes: Uint8Array;
    try {
      bytes = readFile(file);
    } catch (error) {
      if (error instanceof InputError) this.fail(error.reason, error.remedy);
      this.fail(`cannot read ${quote(file)}: ${(error as Error).message}`, 'Paths are relative to the problem file.');
    }
    if (!ArrayBuffer.isView(bytes)) {
      this.fail(`"readFile" gave no bytes for ${quote(file)}`, 'Return a Uint8Array: not text, and not a promise.');
    }
    const content = read(bytes, file);
    const { notes = [], warnings = [] } = content as Partial<Remarks>;
    this.context.notes.push(...notes);
    this.context.warnings.push(...warnings);
    if (/^bodies\..*\.mesh$/.test(this.place.path ?? '')) (this.context.meshes ??= []).push(content as MeshFile);
    return content;
  }

  private placed(text: string): string {
    const { file, line, path } = this.place;
    return [[file, line].filter(Boolean).join(':'), path, text].filter(Boolean).join(': ');
  }

  private child<C>(key: string | number): Entry<C> {
    const tree = childOf(this.tree, key);
    return new Entry(tree, placeWithin(this.place, key, tree), this.context);
  }
}
