import { InputError } from '../errors.ts';
import { plainName, Table } from './table.ts';
import { decodeText, quote } from './text.ts';
import type { PointList } from './types.ts';

/** The columns of x, y and perhaps z, and that of the volumes. */
interface Columns {
  axes: number[];
  volume?: number;
}

/** Reads one point to a row: its coordinates, then perhaps its volume. A header may name the columns in any order. */
export function readPoints(bytes: Uint8Array, file: string, dimension: 2 | 3): PointList {
  const table = new Table(decodeText(bytes, file), file);
  const { lines, count, notes, warnings } = table;
  if (count && count.value > lines.length) {
    const reason = `the file announces ${count.value} points, but holds ${lines.length}`;
    throw new InputError(reason, 'If it was not cut short, correct the count or remove it.', {
      file,
      line: count.line,
    });
  }
  if (count && count.value < lines.length) {
    notes.push(
      `${file}: line ${count.line} announces ${count.value} points, but the file holds ${lines.length}, and all are used`,
    );
  }

  const { axes, volume } = namedColumns(table, dimension, file, notes) ?? unnamedColumns(table, dimension, file, notes);
  const columns = table.read(volume === undefined ? axes : [...axes, volume]);
  const raised = dimension === 2 && axes.length === 3 ? columns[2].findIndex((z) => z !== columns[2][0]) : -1;
  if (raised >= 0) {
    throw new InputError('the points differ in z, but the model is plane', 'Use model: 3d, or give x and y alone.', {
      file,
      line: lines[raised],
    });
  }
  const volumes = volume === undefined ? undefined : columns[axes.length];
  const empty = volumes?.findIndex((value) => value <= 0) ?? -1;
  if (volumes && empty >= 0) {
    throw new InputError(
      `the volume ${volumes[empty]} in column ${(volume ?? 0) + 1} is not positive`,
      'If that column holds something else, name the columns in a header, such as "x y z volume".',
      { file, line: lines[empty] },
    );
  }
  const positions = new Float64Array(3 * lines.length).map((_, i) =>
    i % 3 < dimension ? columns[i % 3][Math.floor(i / 3)] : 0,
  );
  checkDistinct(positions, lines, file);
  return volumes ? { positions, volumes, notes, warnings } : { positions, notes, warnings };
}

/** A point that is listed twice would count twice in mass and stiffness. */
function checkDistinct(positions: Float64Array, lines: number[], file: string): void {
  const compare = (a: number, b: number): number =>
    positions[3 * a] - positions[3 * b] ||
    positions[3 * a + 1] - positions[3 * b + 1] ||
    positions[3 * a + 2] - positions[3 * b + 2];
  const order = lines.map((_, row) => row).sort(compare);
  const at = order.findIndex((row, i) => i > 0 && compare(row, order[i - 1]) === 0);
  if (at < 0) return;
  throw new InputError(
    `this point is also on line ${lines[order[at - 1]]}`,
    'List each point once, with enough digits to tell it from its neighbours.',
    { file, line: lines[order[at]] },
  );
}

function namedColumns(table: Table, dimension: number, file: string, notes: string[]): Columns | undefined {
  const place = '(?:coord|coords|coordinate|pos|position|location|centroid)';
  const [x, y, z] = ['x|easting', 'y|northing', 'z'].map((axis, i) => {
    const letter = new RegExp(`^(?:${place}[ _.-]?)?${axis[0]}(?:[ _.-]?${place})?$|^points[:_]${i}$`);
    return table.find((name) => letter.test(name)) ?? table.find((name) => axis.split('|').includes(name));
  });
  if (x === undefined || y === undefined) return undefined;
  if (z === undefined && dimension === 3)
    throw new InputError('the header names no column z', 'Add it, or use a plane model.', { file });
  const axes = z === undefined ? [x, y] : [x, y, z];
  const volume = table.find((name) => /^(volumes?|vol)$/.test(name) || (dimension === 2 && name === 'area'));
  const unused = table.headers[0].filter((_, column) => !axes.includes(column) && column !== volume);
  if (unused.length > 0) notes.push(`${file}: these columns are not used: ${unused.map(quote).join(', ')}`);
  return { axes, volume };
}

function unnamedColumns(table: Table, dimension: number, file: string, notes: string[]): Columns {
  const { width, lines } = table;
  const refuse = (reason: string): never => {
    const header = dimension === 2 ? 'x y' : 'x y z';
    throw new InputError(reason, `Give the columns "${header}" or "${header} volume", or name them so in a header.`, {
      file,
      line: lines[0],
    });
  };
  if (width < dimension || width > 4) refuse(`the rows have ${width} values, which does not fit a ${dimension}D model`);
  const names = table.headers[0]?.map(plainName) ?? [];
  // In a plane model, z may be the name of the second axis.
  const hints = [/x|east/, dimension === 2 ? /y|z|north/ : /y|north/, /z/, /vol\w*|area/].map(
    ({ source }) => new RegExp(`(?<![a-z])[cp]?(${source})[cp]?(?![a-z])`),
  );
  const odd = names.findIndex(
    (name, i) => i < dimension && !hints[i].test(name) && hints.some((hint) => hint.test(name)),
  );
  if (odd >= 0) refuse(`${table.describe(odd)} stands in the place of ${'xyz'[odd]}`);
  if (names.length > 0) {
    const taken = names.slice(0, dimension).map((_, i) => `${table.describe(i)} as ${'xyz'[i]}`);
    notes.push(`${file}: the header does not name the axes, so it takes ${taken.join(', ')}`);
  }
  if (width === dimension) return { axes: [0, 1, 2].slice(0, dimension) };
  const [first, third] = table.read([0, 2]);
  if (lines.length > 1 && first[0] <= 1 && first.every((value, row) => value === Math.round(first[0]) + row)) {
    refuse('the first column may number the points or may be x');
  }
  if (dimension === 2 && width === 3 && third.every((z) => z === 0)) return { axes: [0, 1, 2] };
  const remark = `${file}: ${table.describe(width - 1)} is taken as the volume of each point`;
  const last = names.at(-1);
  if (last && last !== 'v' && !hints[3].test(last)) table.warnings.push(`${remark}: name it "volume", or remove it`);
  else notes.push(remark);
  return { axes: [0, 1, 2].slice(0, width - 1), volume: width - 1 };
}
