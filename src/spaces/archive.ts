import { columnsOf, type Table } from './table.ts';

export type Snapshot = Record<string, Float64Array>;

/**
 * Saves state into a snapshot or restores it from one. Each owner of state lists it once, for both directions:
 * `this.values = archive.array('values', this.values)`. Saving copies nothing: see `frozen`.
 */
export class Archive {
  constructor(
    private readonly snapshot: Snapshot,
    readonly restoring: boolean,
    private readonly prefix: string = '',
    /** Every name that was asked for, whether the snapshot has it or not. While saving, every place made by `of`. */
    readonly asked: Set<string> = new Set<string>(),
  ) {}

  within(name: string): Archive {
    return new Archive(this.snapshot, this.restoring, `${this.prefix}${name}/`, this.asked);
  }

  /** Within one of many of a kind, by the names that the user gave. */
  of(kind: string, ...names: string[]): Archive {
    const inner = this.within(labelOf(kind, ...names));
    if (!this.restoring) this.asked.add(inner.prefix);
    return inner;
  }

  /** What a snapshot lacks keeps its present value. Whoever restores one from outside must look at `asked`. */
  array(name: string, values: Float64Array): Float64Array {
    if (!this.restoring) return (this.snapshot[this.prefix + name] = values);
    this.asked.add(this.prefix + name);
    return this.snapshot[this.prefix + name]?.slice() ?? values;
  }

  number(name: string, value: number): number {
    return this.array(name, Float64Array.of(value))[0];
  }

  table<Column extends string>(name: string, table: Table<Column>): Table<Column> {
    const inner = this.within(name);
    const count = inner.number('count', table.count);
    if (!this.restoring) {
      for (const column of columnsOf(table)) {
        // Most runs never touch most columns. Storing only the width of those keeps their memory unclaimed.
        if (count > 0 && isZero(table[column])) inner.number(`zero ${column}`, table.widths[column]);
        else inner.array(column, table[column]);
      }
      return table;
    }
    const columns = columnsOf(table).map((column): [Column, Float64Array] => {
      if (`${inner.prefix}zero ${column}` in this.snapshot)
        return [column, new Float64Array(count * inner.number(`zero ${column}`, 0))];
      const blank = count === table.count ? table[column] : new Float64Array(count * table.widths[column]);
      return [column, inner.array(column, blank)];
    });
    const widths = columns.map(([column, values]) => [column, count ? values.length / count : table.widths[column]]);
    return { count, widths: Object.fromEntries(widths), ...Object.fromEntries(columns) } as Table<Column>;
  }

  /** Arrays whose names are not known beforehand. */
  all(arrays: Snapshot): Snapshot {
    const stored = Object.keys(this.snapshot).filter((key) => key.startsWith(this.prefix));
    const names = this.restoring ? stored.map((key) => key.slice(this.prefix.length)) : Object.keys(arrays);
    return Object.fromEntries(names.map((name) => [name, this.array(name, arrays[name])]));
  }

  /** The names that the snapshot holds directly below this one. */
  names(): string[] {
    const keys = Object.keys(this.snapshot).filter((key) => key.startsWith(this.prefix));
    return [...new Set(keys.map((key) => key.slice(this.prefix.length).split('/')[0]))];
  }
}

export function labelOf(kind: string, ...names: string[]): string {
  return [kind, ...names.map((name) => JSON.stringify(name).replaceAll('/', '\\u002f'))].join(' ');
}

/** A snapshot that stays as it is while the run goes on. */
export function frozen(snapshot: Snapshot): Snapshot {
  return Object.fromEntries(Object.entries(snapshot).map(([name, values]) => [name, values.slice()]));
}

/** By its bits, since −0 must come back as it was. */
function isZero({ buffer, byteOffset, length }: Float64Array): boolean {
  const words = new Int32Array(buffer, byteOffset, 2 * length);
  for (let i = 0; i < words.length; i++) if (words[i] !== 0) return false;
  return true;
}
