import { InputError } from '../errors.ts';
import type { Entries } from '../linear/entries.ts';
import { decodeText, parseNumber, quote } from './text.ts';

const BANNER = '%%MatrixMarket matrix coordinate real general';
const KINDS = [
  ['matrix'],
  ['coordinate', 'array'],
  ['real', 'integer', 'double'],
  ['general', 'symmetric', 'skew-symmetric'],
];
const LARGEST_SIZE = 2e7;

/** The lines that hold data, one at a time. */
class Lines {
  number = 0;
  private position = 0;

  constructor(
    readonly text: string,
    private readonly file: string,
  ) {}

  next(keepComments = false): string[] | undefined {
    while (this.position < this.text.length) {
      const found = this.text.indexOf('\n', this.position);
      const end = found < 0 ? this.text.length : found;
      const line = this.text.slice(this.position, end).trim();
      this.position = end + 1;
      this.number++;
      if (line !== '' && (keepComments || !line.startsWith('%'))) return line.split(/\s+/);
    }
    return undefined;
  }

  refuse(reason: string, remedy: string): never {
    throw new InputError(reason, remedy, { file: this.file, line: Math.max(this.number, 1) });
  }

  whole(word: string, what: string, low: number, high: number): number {
    const value = /^\+?\d+$/.test(word) ? Number(word) : NaN;
    if (value >= low && value <= high) return value;
    return this.refuse(`the ${what} is ${quote(word)}`, `It must be a whole number from ${low} to ${high}.`);
  }
}

function readBanner(lines: Lines): { array: boolean; symmetry: string } {
  const [mark, ...words] = (lines.next(true) ?? []).map((word) => word.toLowerCase());
  if (!/^%%?matrixmarket$/.test(mark) || words.length !== KINDS.length) {
    lines.refuse('this is not the first line of a Matrix Market file', `It should read like: ${BANNER}`);
  }
  words.forEach((word, i) => {
    if (!KINDS[i].includes(word))
      lines.refuse(`a file of the kind ${quote(word)} cannot be solved`, `Use ${KINDS[i].join(' or ')}.`);
  });
  return { array: words[1] === 'array', symmetry: words[3] };
}

/** Reads the format of Boisvert, Pozo and Remington (1996). */
export function readMatrixMarket(bytes: Uint8Array, file: string): Entries {
  const lines: Lines = new Lines(decodeText(bytes, file), file);
  const { array, symmetry } = readBanner(lines);
  const [general, skew] = [symmetry === 'general', symmetry === 'skew-symmetric'];
  const sizes = lines.next();
  if (sizes?.length !== (array ? 2 : 3)) {
    lines.refuse(
      'the line of sizes is missing or wrong',
      `Give the numbers of ${array ? 'rows and columns' : 'rows, columns and entries'}.`,
    );
  }
  const height = lines.whole(sizes[0], 'number of rows', 1, LARGEST_SIZE);
  const width = lines.whole(sizes[1], 'number of columns', 1, LARGEST_SIZE);
  if (!general && height !== width)
    lines.refuse(`a ${symmetry} matrix cannot be ${height} × ${width}`, 'Call it general, or correct its size.');
  const full = general ? height * width : (height * (height + (skew ? -1 : 1))) / 2;
  const count = array ? full : lines.whole(sizes[2], 'number of entries', 0, 2 ** 31 - 1);

  // The count may be wrong, so the length of the text bounds the room.
  const room = Math.min(count, lines.text.length >> 1) * (skew ? 2 : 1);
  const [rows, columns, values] = [new Int32Array(room), new Int32Array(room), new Float64Array(room)];
  let stored = 0;
  const store = (row: number, column: number, value: number): void => {
    rows[stored] = row;
    columns[stored] = column;
    values[stored++] = value;
  };
  let [row, column, side] = [skew ? 0 : -1, 0, 0];
  for (let k = 0; k < count; k++) {
    const words = lines.next();
    if (!words)
      lines.refuse(
        `the file ends after ${k} of its ${count} entries`,
        'It may have been cut short. Copy it again, or correct the line of sizes.',
      );
    if (words.length !== (array ? 1 : 3)) {
      lines.refuse(
        `${quote(words.join(' '))} is not an entry`,
        array ? 'Give one value on each line.' : 'Give a row, a column and a value on each line.',
      );
    }
    if (!array) {
      row = lines.whole(words[0], 'row', 1, height) - 1;
      column = lines.whole(words[1], 'column', 1, width) - 1;
    } else if (++row === height) {
      column++;
      row = general ? 0 : column + Number(skew);
    }
    const word = words[words.length - 1];
    const value = parseNumber(word) ?? lines.refuse(`${quote(word)} is not a finite number`, 'Write it like -1.5e3.');
    if (value === 0) continue;
    side ||= Math.sign(row - column);
    if (!general && side * (row - column) < 0)
      lines.refuse(
        `this ${symmetry} matrix has entries on both sides of its diagonal`,
        'Give one triangle, or call it general.',
      );
    if (skew && row === column)
      lines.refuse(
        'a skew-symmetric matrix has nothing on its diagonal',
        'Remove the entry, or call the matrix general.',
      );
    store(row, column, value);
    if (skew) store(column, row, -value);
  }
  if (lines.next()) lines.refuse(`there are more entries than the ${count} announced`, 'Correct the line of sizes.');
  return {
    height,
    width,
    rows: rows.subarray(0, stored),
    columns: columns.subarray(0, stored),
    values: values.subarray(0, stored),
    symmetric: symmetry === 'symmetric',
  };
}

/** Vectors of one length, as the columns of an array. Every digit is kept. */
export function writeMatrixMarket(vectors: readonly Float64Array[]): string {
  const head = ['%%MatrixMarket matrix array real general', `${vectors[0].length} ${vectors.length}`];
  return `${[...head, ...vectors.map((vector) => vector.join('\n'))].join('\n')}\n`;
}
