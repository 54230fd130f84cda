import { InputError } from '../errors.ts';
import { parseNumber } from './text.ts';

export const MAX_TABLE_ROWS = 5_000_000;
const LONGEST_LINE = 100_000;
const SAMPLED_ROWS = 200;

/** A space stands for any run of spaces and tabs. */
const SEPARATORS = [';', ',', '\t', '|', ' '];

/** A spreadsheet's error values begin with # too, and are mistakes, not comments. */
export const COMMENT = /^(?!#(?:N\/A|NUM!|NULL!|REF!|VALUE!|DIV\/0!|NAME\?))(?:[#%!]|\/\/)+/;
/** A row whose quoted cells may hold line breaks (RFC 4180). */
const QUOTED_ROW = /^(?:(?<=^|[,;|\s])"[^"]*(?:""[^"]*)*"(?=[,;|\s]|$)|[^\n])*/;
/** A number, perhaps spoilt by what follows it, or a mark for a missing one. */
const VALUE = /^[<>~≈'$€£]?\s*[+−-]?[.,]?\d|^[+-]?(nan|inf|infinity|n\/?a|null|none|\?+|#.+)$/i;
/** Names and units that only a header holds. */
const HEADING = /^[([]?(time.*|zeit|elapsed|[txyz]|s|secs?|seconds?|ms|min|h|days?|[cm]?m)(?![a-z\d=])/i;

export interface Line {
  text: string;
  number: number;
}

/** The separator that gives the most numbers, the `pattern` of most rows, and the first line of data. */
export function findLayout(
  lines: Line[],
  file: string,
): { separator: string; usual: string; first: number; doubtful: boolean } {
  const stride = Math.ceil(lines.length / SAMPLED_ROWS);
  const sample = lines.filter((_, i) => (lines.length - 1 - i) % stride === 0);
  const rows = SEPARATORS.map((separator) =>
    sample.map(({ text }) => split(text, separator)).filter((cells) => numbersOf(cells).length >= 2),
  );
  const scores = rows.map((found) => found.reduce((sum, cells) => sum + shareOfNumbers(cells), 0));
  const best = scores.indexOf(Math.max(...scores));
  if (scores[best] === 0) {
    throw new InputError(
      lines.length === 0 ? 'the file is empty' : 'the file holds no rows of two or more numbers',
      'Give one row to a line, with commas, semicolons, tabs or spaces between its numbers.',
      { file },
    );
  }
  const separator = SEPARATORS[best];
  const usual = commonest(rows[best].map(pattern));

  let first = lines.findIndex(({ text }) => {
    const found = pattern(split(text, separator));
    return /^nn+$/.test(found) || (found.length === usual.length && found[usual.indexOf('n')] === 'n');
  });
  const numbered = (line: number): string[] => {
    const cells = split(lines[line].text, separator);
    return [...usual].flatMap((kind, column) => (kind === 'n' ? [cells[column] ?? ''] : []));
  };
  // A first row with a mistake in it must not pass for a title or a header.
  for (; first > 0; first--) {
    const { text } = lines[first - 1];
    const [cells, own] = [split(text, separator), numbered(first - 1)];
    const named = !VALUE.test(own[0]) && own.some((cell) => HEADING.test(cell));
    const headed = lines.slice(Math.max(0, first - 4), first - 1).some((line) => {
      const names = split(line.text, separator);
      return names.length === usual.length && names.some((name) => HEADING.test(name));
    });
    const fits = cells.length === usual.length || (cells.length > 1 && text.split(separator).length === usual.length);
    if ((named && !(headed && /^x$/i.test(own[0]))) || !own.some((cell) => VALUE.test(cell))) break;
    if (fits && !headed && !VALUE.test(own[0]) && /^\D+$/.test(own[0]))
      return { separator, usual, first, doubtful: true };
    // Titles hold counting numbers at most.
    const counting = cells.every((cell) => /^[1-9]\d*$/.test(cell) || cellNumber(cell) === undefined);
    const begun = headed && !/^\d+$/.test(cells.join(' ')) && VALUE.test(cells[0]);
    if (!fits && !begun && (counting || shareOfNumbers(cells) < 0.5)) break;
  }
  return { separator, usual, first, doubtful: false };
}

export function contentLines(text: string, file: string): Line[] {
  const lines: Line[] = [];
  for (let from = 0, number = 1; from < text.length; number++) {
    const found = text.indexOf('\n', from);
    let line = text.slice(from, found < 0 ? undefined : found);
    if (line.includes('"') && !COMMENT.test(line.trimStart()))
      line = QUOTED_ROW.exec(text.slice(from, from + LONGEST_LINE + 1))?.[0] ?? line;
    from += line.length + 1;
    if (line.length > LONGEST_LINE || lines.length === MAX_TABLE_ROWS) {
      const limits = `${MAX_TABLE_ROWS} rows of ${LONGEST_LINE} characters`;
      throw new InputError(
        `the table is past the limit of ${limits}`,
        'Write one entry to a line, and thin the data.',
        { file, line: number },
      );
    }
    if (/[^\s,;"|]/.test(line) && !/^"?sep=/i.test(line)) lines.push({ text: line, number });
    if (line.includes('\n')) number += line.split('\n').length - 1;
  }
  return lines;
}

/** The cells of a line without their quotes, less any empty ones at its end. */
export function split(text: string, separator: string): string[] {
  const parts = separator === ' ' ? text.trim().split(/\s+/) : text.split(separator);
  const cells: string[] = [];
  let open = false;
  for (const part of parts) {
    const bare = part.includes('"') ? part.replaceAll('"', '') : part;
    if (open) cells[cells.length - 1] += separator + bare.trimEnd();
    else cells.push(bare.trim());
    if ((part.length - bare.length) % 2 === 1) open = !open;
  }
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

export function cellNumber(cell: string): number | undefined {
  return parseNumber(cell.replace(',', '.'));
}

/** A letter for each cell: n for a number, t for anything else. */
function pattern(cells: string[]): string {
  return cells.map((cell) => (cellNumber(cell) === undefined ? 't' : 'n')).join('');
}

function numbersOf(cells: string[]): string[] {
  return cells.filter((cell) => cellNumber(cell) !== undefined);
}

function shareOfNumbers(cells: string[]): number {
  return numbersOf(cells).length / Math.max(1, cells.filter(Boolean).length);
}

function commonest(values: string[]): string {
  const counts = values.map((value) => values.filter((other) => other === value).length);
  return values[counts.indexOf(Math.max(...counts))];
}
