import { InputError } from '../errors.ts';
import { cellNumber, COMMENT, contentLines, findLayout, split, type Line } from './table-layout.ts';
import { quote } from './text.ts';

const UNIT = /\([^()]*\)|\[[^[\]]*\]/g;
/** A unit of time, length, area or volume that ends a name without brackets, as in `time_s` or `x / mm`. */
const BARE_UNIT = /[ _./,-]+(in )?([mµu]?s|secs?|seconds|min|h|hours|d|days|years|([mckµu]?m|ft|in)\^?[23²³]?)$/;

/** Columns of numbers as people and spreadsheets save them, under any title and header. */
export class Table {
  readonly width: number;
  /** The columns that hold numbers in most rows. */
  readonly numeric: number[];
  /** The line of each row of data. */
  readonly lines: number[];
  /** The names of the columns as written, from each line above the data that has one for each, the nearest first. */
  readonly headers: string[][];
  /** A whole number alone on the line above the data or its header. */
  readonly count?: { value: number; line: number };
  readonly notes: string[] = [];
  readonly warnings: string[] = [];
  private readonly file: string;
  private readonly rows: Line[];
  private readonly separator: string;

  constructor(text: string, file: string) {
    this.file = file;
    const all = contentLines(text, file);
    const content = all.filter(({ text }) => !COMMENT.test(text.trimStart()));
    const { separator, usual, first, doubtful } = findLayout(content, file);
    this.separator = separator;
    this.rows = content.slice(first);
    this.lines = this.rows.map(({ number }) => number);
    this.numeric = [...usual].flatMap((kind, column) => (kind === 'n' ? [column] : []));

    const above = all.filter(({ number }) => number < this.lines[0]).reverse();
    const cells = above.map(({ text }) => {
      const bare = text.replace(COMMENT, '');
      return split(separator === ' ' ? bare.replace(UNIT, '') : bare, separator);
    });
    // A header may name last columns that most rows leave empty.
    const room = separator === ' ' ? 0 : this.rows[0].text.split(separator).length;
    this.width = cells[0]?.length > usual.length && cells[0].length <= room ? cells[0].length : usual.length;
    const isHeader = cells.map((names) => names.length === this.width && names.filter(Boolean).length >= 2);
    this.headers = cells.filter((_, i) => isHeader[i]);

    const next = isHeader.indexOf(false);
    const count = content.includes(above[next]) && /^\d+$/.test(cells[next].join(' ')) ? above[next] : undefined;
    if (count) this.count = { value: Number(cells[next][0]), line: count.number };
    const title = content.slice(0, first).find((line) => line !== count && !(line === above[0] && isHeader[0]));
    if (doubtful) {
      this.warnings.push(
        `${file}: line ${content[first - 1].number} holds numbers, but is not taken as data: correct it if it is, or else begin it with #`,
      );
    }
    const broken = this.rows.find(({ text }) => /\n\s*[+-]?[\d.]/.test(text));
    if (broken) this.notes.push(`${file}: a quoted cell on line ${broken.number} runs on, so the next line is no row`);
    if (title) {
      this.notes.push(
        `${file}: the data begins on line ${this.lines[0]}, and ${quote(title.text.trim())} is taken as a title`,
      );
    }
  }

  /** The column whose name matches, in small letters and without its unit. */
  find(matches: (name: string, column: number) => boolean): number | undefined {
    for (const header of this.headers) {
      const among = (names: string[]): number[] => names.flatMap((name, i) => (matches(name, i) ? [i] : []));
      const plain = header.map(plainName);
      const found = among(plain).length > 0 ? among(plain) : among(plain.map((name) => name.replace(BARE_UNIT, '')));
      if (found.length === 1) return found[0];
      if (found.length > 1) {
        const names = found.map((column) => quote(header[column])).join(' and ');
        throw new InputError(`the columns ${names} cannot be told apart`, 'Rename one of them.', { file: this.file });
      }
    }
    return undefined;
  }

  /** A column as a message names it. */
  describe(column: number): string {
    const name = this.headers[0]?.[column];
    return `column ${column + 1}${name ? ` (${quote(name)})` : ''}`;
  }

  /** Whether a column holds 0, 1, 2, … or 1, 2, 3, … */
  counts(column: number): boolean {
    const values = this.loose(column);
    return (values[0] === 0 || values[0] === 1) && values.every((value, row) => value === values[0] + row);
  }

  /** The numbers of a column, with NaN for anything else. */
  loose(column: number): number[] {
    return this.rows.map(({ text }) => cellNumber(split(text, this.separator)[column] ?? '') ?? NaN);
  }

  /** The numbers of some columns. The other columns may hold anything. */
  read(columns: number[]): Float64Array[] {
    const values = columns.map(() => new Float64Array(this.rows.length));
    const signs = new DecimalSigns();
    this.rows.forEach(({ text, number: line }, row) => {
      const cells = split(text, this.separator);
      const place = { file: this.file, line };
      // Empty cells at the end of a row are trimmed, and matter only if they are wanted.
      const short =
        cells.length < this.width && (this.separator === ' ' || text.split(this.separator).length < this.width);
      if (short || cells.length > this.width) {
        const hint = this.separator === ',' ? ' Numbers with decimal commas need semicolons between them.' : '';
        throw new InputError(
          `this row has ${cells.length} value${cells.length === 1 ? '' : 's'}, but the others have ${this.width}`,
          `Give each row every column, and begin any other line with #.${hint}`,
          place,
        );
      }
      columns.forEach((column, i) => {
        const cell = cells[column] ?? '';
        const value = cellNumber(cell);
        if (value === undefined) {
          const reason =
            cell === '' ? `column ${column + 1} is empty` : `${quote(cell)} in column ${column + 1} is not a number`;
          throw new InputError(reason, 'Write a plain number, without a unit or separators between thousands.', place);
        }
        signs.see(cell, line);
        values[i][row] = value;
      });
    });
    signs.check(this.separator === ';' ? ',' : '.', this.file);
    return values;
  }
}

/** Watches for points and commas that may stand between thousands. */
class DecimalSigns {
  private readonly first = new Map<string, { cell: string; line: number }>();
  private certain = false;

  see(cell: string, line: number): void {
    const sign = cell.includes('.') ? '.' : cell.includes(',') ? ',' : undefined;
    if (!sign) return;
    if (!this.first.has(sign)) this.first.set(sign, { cell, line });
    this.certain ||= !/^[+−-]?[1-9]\d{0,2}[.,]\d{3}$/.test(cell);
  }

  /** `expected` is the sign that goes with the file's separator. */
  check(expected: string, file: string): void {
    const usual = this.first.get(expected);
    const other = this.first.get(expected === '.' ? ',' : '.');
    if (!other || (!usual && this.certain)) return;
    throw new InputError(
      usual
        ? `${quote(other.cell)} has another decimal sign than ${quote(usual.cell)} on line ${usual.line}`
        : `the sign in ${quote(other.cell)} may be a decimal sign or may part thousands`,
      'Save the file with commas between columns, decimal points, and nothing between thousands.',
      { file, line: other.line },
    );
  }
}

export function plainName(name: string): string {
  return name.replace(UNIT, '').replaceAll('"', '').replace(/\s+/g, ' ').trim().normalize().toLowerCase();
}
