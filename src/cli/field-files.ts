import { existsSync, readFileSync } from 'node:fs';
import type { Problem } from '../problem/types.ts';
import { collectionToPvd, frameToVtu, type CollectionEntry } from '../results/fields.ts';
import type { CellType } from '../results/page.ts';
import type { BodyFrame, FieldData } from '../results/types.ts';
import type { Folder } from './folder.ts';

export interface FieldFile extends CollectionEntry {
  name: string;
  /** The index of its step among all those of the run. */
  record: number;
  /** Its kinds of element, in the order in which they first appear. */
  types?: CellType[];
}

export const COLLECTION = 'results.pvd';
/** What the collection lists for a body that is not there. */
export const NO_BODY = 'no-body.vtu';
export const isFieldFile = (name: string): boolean => /^step-\d+-.*\.vtu$/.test(name);

/** All that a run may ever show. The elements and the points of a body that converts are a part each. */
function partsOf({ bodies }: Pick<Problem, 'bodies'>): { name: string; points: boolean }[] {
  const by = (...methods: string[]): Problem['bodies'] => bodies.filter(({ method }) => methods.includes(method));
  return [
    ...by('mpm', 'fem').map(({ name, method }) => ({ name, points: method === 'mpm' })),
    ...bodies.filter(({ convert }) => convert).map(({ name }) => ({ name, points: true })),
    ...[...by('truss'), ...by('rigid')].map(({ name }) => ({ name, points: false })),
  ];
}

/** The .vtu files of a run, and the collection that lists them. */
export class FieldFiles {
  readonly list: FieldFile[] = [];
  private readonly folder: Folder;
  private readonly parts: ReturnType<typeof partsOf>;
  private readonly byRecord = new Map<number, FieldFile[]>();

  constructor(folder: Folder, problem: Pick<Problem, 'bodies'>, earlier: readonly FieldFile[] = []) {
    this.folder = folder;
    this.parts = partsOf(problem);
    // The first release numbered the parts anew at each step.
    for (const entry of earlier)
      if (isFieldFile(entry.file) && existsSync(folder.pathOf(entry.file)))
        this.enter({ ...entry, part: this.partOf(entry.name, !entry.types) });
  }

  /** `elapsed` counts from the start of the run. */
  add(record: number, elapsed: number, frames: readonly BodyFrame[]): void {
    // A collection shows files of one time together, so each step needs a time of its own.
    const last = this.list.at(-1)?.time ?? -Infinity;
    const time = elapsed > last ? elapsed : last + 1e-12 * (last || 1);
    for (const frame of frames) {
      const part = this.partOf(frame.name, !frame.cells);
      const slug = frame.name
        .normalize('NFD')
        .replace(/\p{M}/gu, '')
        .replace(/[^\w-]+/g, '_')
        .slice(0, 40);
      const file = `step-${String(record).padStart(5, '0')}-${part}-${slug}.vtu`;
      this.folder.write(file, [frameToVtu(frame)]);
      this.enter({ time, file, part, name: frame.name, record, types: frame.cells && [...new Set(frame.cells.types)] });
    }
  }

  /** ParaView takes its parts from the first time, so every time lists them all. */
  writeCollection(): void {
    const entries = [...this.byRecord.values()].flatMap((files) =>
      this.parts.map(
        ({ name }, part) =>
          files.find((entry) => entry.part === part) ?? { time: files[0].time, file: NO_BODY, part, name },
      ),
    );
    if (entries.length > this.list.length)
      this.folder.write(NO_BODY, [frameToVtu({ name: '', positions: new Float64Array(0), fields: new Map() })]);
    if (entries.length > 0) this.folder.write(COLLECTION, [collectionToPvd(entries)]);
  }

  /** What was written at a step, so that a resumed run's report also shows the steps before. */
  framesAt(record: number): BodyFrame[] | undefined {
    const frames = this.byRecord.get(record)?.flatMap((entry) => this.readBack(entry) ?? []);
    return frames?.length ? frames : undefined;
  }

  private partOf(name: string, points: boolean): number {
    return this.parts.findIndex((part) => part.name === name && part.points === points);
  }

  private enter(entry: FieldFile): void {
    this.list.push(entry);
    this.byRecord.set(entry.record, [...(this.byRecord.get(entry.record) ?? []), entry]);
  }

  /** Undefined if the file is no longer as it was written. */
  private readBack({ file, name, types }: FieldFile): BodyFrame | undefined {
    const text = readFileSync(this.folder.pathOf(file), 'latin1');
    if (!text.endsWith('</VTKFile>\n')) return undefined;
    const fields = new Map<string, FieldData>();
    const topology = new Map<string, Int32Array>();
    for (const [, attributes, content] of text.matchAll(/<DataArray ([^>]*)>([^<]*)</g)) {
      const attribute = (key: string): string | undefined => new RegExp(`\\b${key}="([^"]*)"`).exec(attributes)?.[1];
      const stream = Buffer.from(content, 'base64');
      if (stream.length < 4 || stream.readUInt32LE() !== stream.length - 4) return undefined;
      const bytes = new Uint8Array(stream.subarray(4));
      const [key, type] = [attribute('Name') ?? '', attribute('type')];
      const components = Number(attribute('NumberOfComponents') ?? 1) as FieldData['components'];
      if (type === 'Float64') fields.set(key, { components, values: new Float64Array(bytes.buffer) });
      else topology.set(key, type === 'Int32' ? new Int32Array(bytes.buffer) : Int32Array.from(bytes));
    }
    const [positions, sizes] = ['Points', 'size'].map((key) => fields.get(key)?.values);
    const [connectivity, offsets, codes] = ['connectivity', 'offsets', 'types'].map((key) => topology.get(key));
    if (!positions || !connectivity || !offsets || !codes) return undefined;
    for (const key of ['Points', 'size']) fields.delete(key);
    const order = [...new Set(codes)];
    const cells = types && {
      types: Array.from(codes, (code) => types[order.indexOf(code)]),
      start: Int32Array.from([0, ...offsets]),
      connectivity,
    };
    return { name, positions, fields, sizes, cells };
  }
}
