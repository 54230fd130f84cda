import { indices } from '../math/arrays.ts';
import { base64, escapeMarkup } from './markup.ts';
import type { CellName } from './types.ts';

export interface UnstructuredGrid {
  /** Three coordinates per point. */
  positions: Float64Array;
  fields: ReadonlyMap<string, { components: number; values: Float64Array }>;
  /** In VTK's node order. Without cells, each point is one. */
  cells?: { types: readonly CellName[]; start: Int32Array; connectivity: Int32Array };
}

/** One file of a collection. Files with the same `time` are shown together, told apart by `part` and `name`. */
export interface CollectionEntry {
  time: number;
  /** Relative to the collection. */
  file: string;
  part?: number;
  name?: string;
}

const cellCodes: Record<CellName, number> = {
  point: 1,
  line2: 3,
  tri3: 5,
  quad4: 9,
  tet4: 10,
  hex8: 12,
  line3: 21,
  tri6: 22,
  quad8: 23,
  tet10: 24,
  hex20: 25,
  quad9: 28,
};

/** A VTK XML unstructured grid. Its arrays are binary in base 64, so the file is also well-formed XML. */
export function writeVtu({ positions, fields, cells }: UnstructuredGrid): Uint8Array {
  const points = positions.length / 3;
  const count = cells ? cells.types.length : points;
  const start = cells?.start ?? indices(points + 1);
  const connectivity = (cells?.connectivity ?? start).subarray(0, start[count]);
  const codes = cells
    ? Uint8Array.from(cells.types, (type) => cellCodes[type])
    : new Uint8Array(count).fill(cellCodes.point);
  return join([
    '<?xml version="1.0"?>\n',
    '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt32">\n',
    `<UnstructuredGrid>\n<Piece NumberOfPoints="${points}" NumberOfCells="${count}">\n<Points>\n`,
    ...dataArray('Points', 'Float64', positions, 3),
    '</Points>\n<Cells>\n',
    ...dataArray('connectivity', 'Int32', connectivity),
    ...dataArray('offsets', 'Int32', start.subarray(1, count + 1)),
    ...dataArray('types', 'UInt8', codes),
    '</Cells>\n<PointData>\n',
    ...[...fields].flatMap(([name, { components, values }]) => dataArray(name, 'Float64', values, components)),
    '</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n',
  ]);
}

/** A ParaView collection, which plays its files in time. */
export function writePvd(entries: readonly CollectionEntry[]): string {
  const lines = entries.map(({ time, file, part = 0, name }) => {
    const named = name === undefined ? '' : ` name="${escapeMarkup(name)}"`;
    return `<DataSet timestep="${time}" part="${part}"${named} file="${escapeMarkup(file)}"/>\n`;
  });
  return `<?xml version="1.0"?>\n<VTKFile type="Collection" version="1.0">\n<Collection>\n${lines.join('')}</Collection>\n</VTKFile>\n`;
}

function dataArray(name: string, type: string, values: ArrayBufferView, components = 1): string[] {
  // Uncompressed, the length and the data make one stream of base 64.
  const block = new Uint8Array(4 + values.byteLength);
  new DataView(block.buffer).setUint32(0, values.byteLength, true);
  block.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), 4);
  const shape = components > 1 ? ` NumberOfComponents="${components}"` : '';
  return [
    `<DataArray Name="${escapeMarkup(name)}" type="${type}"${shape} format="binary">`,
    ...base64(block),
    '</DataArray>\n',
  ];
}

function join(pieces: string[]): Uint8Array {
  const encoder = new TextEncoder();
  // Only a tag can take more than a byte for a character.
  const out = new Uint8Array(pieces.reduce((sum, piece) => sum + (piece[0] === '<' ? 3 : 1) * piece.length, 0));
  let offset = 0;
  for (const piece of pieces) offset += encoder.encodeInto(piece, out.subarray(offset)).written;
  return out.subarray(0, offset);
}
