import { InputError } from '../errors.ts';
import type { Remarks } from '../remarks.ts';
import { plainName, Table } from './table.ts';
import { decodeText, parseNumber, quote } from './text.ts';

/** Less sure names for the column of times than `time` and `t`. */
const TIME_NAME = /^time|time$|^(elapsed|zeit|temps|tiempo|tempo|s|secs?|seconds|hours|days?)$/;
/** Names for a column that numbers the rows. */
const INDEX_NAME = /^(|#|i|n|no\.?|nr\.?|id|idx|index|row|sample|unnamed: 0)$/;

export interface TimeRecord extends Remarks {
  times: Float64Array;
  /** As written: a PEER record of acceleration stays in units of g. */
  values: Float64Array;
  /** The line of the last value. */
  lastLine: number;
}

/** Reads a history from a table or a PEER record. `column` is a name in the header, or a number counted from 1. */
export function readRecord(bytes: Uint8Array, file: string, column?: string | number): TimeRecord {
  const text = decodeText(bytes, file);
  const head = text.split('\n', 12);
  const header = head.findIndex((line) => /\bNPTS\b/i.test(line) && /\bDT\b/i.test(line));
  // A table made from a PEER record may keep its header.
  const isPeer = header >= 0 && !/\.(csv|tsv)$/i.test(file) && !/^\s*#/.test(head[header]);
  if (isPeer && column !== undefined)
    throw new InputError('a PEER record has no columns to choose from', 'Leave out the column.', { file });
  if (!isPeer && /\.[avd]t2$/i.test(file)) {
    throw new InputError(
      'the line that gives NPTS and DT is missing',
      'Keep the four header lines of the PEER record.',
      { file },
    );
  }
  const record = isPeer ? readPeer(text.split('\n'), header, file) : readColumns(new Table(text, file), file, column);
  if (record.times.length < 2)
    throw new InputError('the record has fewer than two values', 'Give at least two.', { file, line: record.lastLine });
  return record;
}

function readColumns(table: Table, file: string, column?: string | number): TimeRecord {
  const { width, lines, headers, count, notes, warnings } = table;
  const choices = `Choose a column by its number from 1 to ${width}${headers.length > 0 ? `, or by its name: ${headers[0].join(', ')}` : ''}.`;
  let chosen = column === undefined ? undefined : askedColumn(table, file, column);
  if (column !== undefined && chosen === undefined)
    throw new InputError(`the record has no column ${quote(String(column))}`, choices, { file });
  const time = timeColumn(table, file, chosen);
  if (chosen === undefined) {
    const beside = table.numeric.filter((other) => other !== time);
    const others = beside.length > 1 ? beside.filter((other) => !isIndex(table, other)) : beside;
    if (others.length !== 1) {
      throw new InputError(`the record has ${beside.length} columns beside its times`, choices, {
        file,
        line: lines[0],
      });
    }
    chosen = others[0];
    if (beside.length > 1) notes.push(`${file}: ${table.describe(chosen)} is taken as the values`);
  }
  if (count && count.value !== lines.length) {
    warnings.push(
      `${file}: line ${count.line} holds one number, which is neither a row nor the count of the ${lines.length} rows: complete it, or begin it with #`,
    );
  }
  if (chosen === time) throw new InputError(`column ${time + 1} holds the times`, choices, { file });

  const [times, values] = table.read([time, chosen]);
  const row = times.findIndex((value, i) => i > 0 && value <= times[i - 1]);
  if (row > 0) {
    throw new InputError(
      `the time ${times[row]} does not rise above ${times[row - 1]} on line ${lines[row - 1]}`,
      'Sort the rows by time, and save times with enough digits to differ.',
      { file, line: lines[row] },
    );
  }
  return { times, values, lastLine: lines[lines.length - 1], notes, warnings };
}

function askedColumn(table: Table, file: string, column: string | number): number | undefined {
  const named = (spell: (name: string) => string): number | undefined => {
    const lists = table.headers.map((names) => names.map(spell));
    const wanted = spell(String(column));
    return lists.find((names) => names.filter((name) => name === wanted).length === 1)?.indexOf(wanted);
  };
  const exact = named(String);
  if (typeof column === 'string') return exact ?? named(plainName) ?? table.find((name) => name === plainName(column));
  if (!Number.isInteger(column) || column < 1 || column > table.width) return exact;
  if (exact !== undefined && exact !== column - 1) {
    table.warnings.push(
      `${file}: ${table.describe(column - 1)} is taken, and not the one named "${column}": to pick a column by its name, put that in quotes`,
    );
  }
  return column - 1;
}

function isIndex(table: Table, column: number): boolean {
  return table.headers.length > 0 && INDEX_NAME.test(plainName(table.headers[0][column])) && table.counts(column);
}

/** Says which column it takes, unless the header leaves no doubt. */
function timeColumn(table: Table, file: string, values?: number): number {
  const rises = (column: number): boolean => table.loose(column).every((x, row, all) => row === 0 || x > all[row - 1]);
  const time = table.find((name) => name === 'time');
  const t = table.find((name, column) => name === 't' && (column === 0 || column !== values));
  // A capital T may be a temperature.
  const small = t !== undefined && table.headers.some((names) => names[t].startsWith('t'));
  const sure = small ? t : time;
  if (sure !== undefined && (!small || time === undefined)) return sure;

  const first = table.find((name, column) => column === 0 && TIME_NAME.test(name));
  const named = sure ?? first ?? t ?? table.find((name, column) => column !== values && TIME_NAME.test(name));
  const rivals = named === undefined && table.numeric.length > 2 && table.counts(0) ? table.numeric.slice(1) : [];
  const rival = rivals.find((column) => column !== values && rises(column));
  const taken = named ?? (isIndex(table, 0) ? rival : undefined) ?? 0;
  const remark = `${file}: ${table.describe(taken)} is taken as the times`;
  if (named === undefined && (rival !== undefined || isIndex(table, 0)))
    table.warnings.push(`${remark}, but column 1 may only number the rows: name the right one "time" in a header`);
  else table.notes.push(remark);
  return taken;
}

/** The header is `NPTS= 4000, DT= .0100 SEC`, or in older files `4000 .0100 NPTS, DT`. The first value is at time 0. */
function readPeer(lines: string[], header: number, file: string): TimeRecord {
  const heading = lines[header].slice(0, 200);
  const [count, step] = heading.includes('=')
    ? [/NPTS\s*=\s*([^\s,;]+)/i, /DT\s*=\s*([\d.]+(?:[ed][+-]?\d+)?)/i].map((form) =>
        parseNumber(form.exec(heading)?.[1] ?? ''),
      )
    : heading
        .trim()
        .split(/[\s,]+/)
        .map(parseNumber);
  if (
    count === undefined ||
    !Number.isInteger(count) ||
    count < 0 ||
    step === undefined ||
    step <= 0 ||
    !Number.isFinite(count * step)
  ) {
    throw new InputError(
      'NPTS and DT must be a count and a positive time step',
      'Write them as "NPTS= 4000, DT= .0100 SEC".',
      { file, line: header + 1 },
    );
  }

  const values: number[] = [];
  let lastLine = header + 1;
  for (let line = header + 2; line <= lines.length; line++) {
    // Columns of fixed width leave no space before a minus sign.
    for (const word of lines[line - 1].split(/\s+|(?<=\d)(?=-)/).filter(Boolean)) {
      const value = parseNumber(word);
      if (value === undefined)
        throw new InputError(`${quote(word)} is not a number`, 'Download the record again.', { file, line });
      if (values.length < count) {
        values.push(value);
        lastLine = line;
      } else if (value !== 0) {
        // Zeros may fill the last line.
        throw new InputError(
          `the record holds more than its NPTS of ${count} values`,
          'Correct NPTS, or remove the surplus.',
          { file, line },
        );
      }
    }
  }
  if (values.length < count) {
    throw new InputError(
      `the record ends after ${values.length} of its ${count} values`,
      'It was cut short: download it again.',
      { file, line: lastLine },
    );
  }
  return {
    times: Float64Array.from(values, (_, i) => i * step),
    values: Float64Array.from(values),
    lastLine,
    notes: [],
    warnings: [],
  };
}
