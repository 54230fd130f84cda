import type { GmshSource } from './gmsh-source.ts';
import { CELLS, MeshBuilder } from './mesh-builder.ts';
import { quote } from './text.ts';
import type { CellName, MeshFile } from './types.ts';

/** By Gmsh's type number. `order` lists Gmsh's nodes in VTK's order, where the two differ. */
const TYPES: Partial<Record<number, { name: CellName; order?: number[] }>> = {
  1: { name: 'line2' },
  2: { name: 'tri3' },
  3: { name: 'quad4' },
  4: { name: 'tet4' },
  5: { name: 'hex8' },
  8: { name: 'line3' },
  9: { name: 'tri6' },
  10: { name: 'quad9' },
  11: { name: 'tet10', order: [0, 1, 2, 3, 4, 5, 6, 7, 9, 8] },
  15: { name: 'point' },
  16: { name: 'quad8' },
  17: { name: 'hex20', order: [0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15] },
};

const KINDS = ['point', 'curve', 'surface', 'volume'];
const SAVE_ALL = 'Mesh.SaveAll drops all groups from a file of version 2.2, so save it without that, or as 4.1';

const ONE_KIND = 'Mesh with tetrahedra alone or with bricks alone.';
const UNSUPPORTED: { types: number[]; name: string; remedy: string }[] = [
  { types: [6, 13, 18], name: 'a prism', remedy: ONE_KIND },
  { types: [7, 14, 19], name: 'a pyramid', remedy: ONE_KIND },
  { types: [12], name: 'a brick of 27 nodes', remedy: 'Set Mesh.SecondOrderIncomplete = 1 for bricks of 20 nodes.' },
];

/** Reads MSH 2 and 4.1. Physical groups become groups of cells, under their name or else their number. */
export function readGmsh(source: GmshSource): MeshFile {
  return new GmshReader(source).read();
}

class GmshReader {
  private readonly mesh: MeshBuilder;
  private readonly numbering = new Map<number, number>();
  /** These three are keyed by `key(dimension, tag)`: of a physical group, of the same, and of an entity. */
  private readonly names = new Map<number, string>();
  private readonly members = new Map<number, number[]>();
  private readonly physicals = new Map<number, number[]>();
  private version?: 2 | 4;

  constructor(private readonly source: GmshSource) {
    this.mesh = new MeshBuilder(source.file);
  }

  read(): MeshFile {
    const { source, mesh } = this;
    for (let line = source.nextLine(); line !== undefined; line = source.nextLine()) {
      if (!line.startsWith('$')) {
        mesh.notes.add('text between its sections is not used');
        continue;
      }
      source.section = line.slice(1, 40);
      const end = `$end${source.section.toLowerCase()}`;
      if (this.readSection(source.section.toLowerCase())) {
        const last = source.textLine().toLowerCase();
        if (last !== end && end.startsWith(last)) source.truncated();
        if (last !== end) source.fail(`$${source.section} holds more entries than it announces, or lacks its end`);
      } else {
        while (!source.textLine().toLowerCase().endsWith(end));
        if (end !== '$endcomments') mesh.notes.add(`section $${source.section} is not used`);
      }
    }
    for (const [group, cells] of this.members) {
      const name = this.names.get(group);
      // A name may be the number of another group.
      const kind = KINDS[group % 4] + (/^\d+$/.test(name ?? '') ? ' named' : '');
      mesh.addGroup(name ?? String(Math.floor(group / 4)), kind, cells);
    }
    const dropped = this.version === 2 && this.members.size === 0;
    if (dropped) mesh.lost.set('', `no element is in a group: ${SAVE_ALL}`);
    for (const name of this.names.values()) {
      if (!mesh.groups.has(name)) mesh.lose(name, `holds no elements${dropped ? `: ${SAVE_ALL}` : ''}`);
    }
    return mesh.finish();
  }

  /** False for a section that does not describe the mesh. */
  private readSection(name: string): boolean {
    const { source, version } = this;
    if (name === 'nod') source.fail('MSH version 1 is not supported', 'Save the mesh as version 4.1 or 2.2.');
    if (name === 'partitionedentities') source.fail('the mesh is partitioned', 'Save it without partitions.');
    if (name === 'parametricnodes')
      source.fail('the nodes are parametric', 'Save the mesh with Mesh.SaveParametric = 0.');
    if (name === 'meshformat') this.readFormat();
    else if (version === undefined) return false;
    else if (name === 'physicalnames') this.readNames();
    else if (name === 'entities' && version === 4) this.readEntities();
    else if (name === 'nodes' && version === 4) this.readNodeBlocks();
    else if (name === 'elements' && version === 4) this.readElementBlocks();
    else if (name === 'nodes') this.readNodeList();
    else if (name === 'elements') this.readElementList();
    else return false;
    return true;
  }

  private readFormat(): void {
    const { source } = this;
    const [version, binary, sizeBytes] = source.textLine().split(/\s+/);
    if (version !== '4.1' && !/^2(\.[012])?$/.test(version)) {
      source.fail(`MSH version ${quote(version)} is not supported`, 'Save the mesh as version 4.1 or 2.2.');
    }
    this.version = version === '4.1' ? 4 : 2;
    if (binary === '1') source.readLayout(Number(sizeBytes));
  }

  private readNames(): void {
    const { source } = this;
    for (let left = source.countLine(); left > 0; left--) {
      const line = source.textLine();
      const [, dimension, tag, name] =
        /^([0-3])\s+-?(\d+)\s+(\S.*)$/.exec(line) ?? source.fail(`${quote(line)} does not name a group`);
      const bare = name.replace(/^"|"$/g, '').normalize();
      if (bare) this.names.set(key(Number(dimension), Number(tag)), bare);
    }
  }

  private readEntities(): void {
    const { source } = this;
    source.row();
    list(4, () => source.size()).forEach((count, dimension) => {
      for (let left = count; left > 0; left--) {
        source.row();
        const tag = source.int();
        list(dimension === 0 ? 3 : 6, () => source.real());
        this.physicals.set(
          key(dimension, tag),
          list(source.size(), () => source.int()),
        );
        if (dimension > 0) list(source.size(), () => source.int());
      }
    });
  }

  private readNodeList(): void {
    const { source, mesh } = this;
    const count = source.countLine();
    mesh.checkCount(count, 'nodes', source.line);
    for (let left = count; left > 0; left--) {
      source.row();
      mesh.addNode(this.numbering, source.int(), [source.real(), source.real(), source.real()], source.line);
    }
  }

  private readElementList(): void {
    const { source, mesh } = this;
    const count = source.countLine();
    // Version 2 writes an element once for each physical group that holds it.
    const known = new Map<string, number>();
    let block = { type: 0, left: 0, tags: 0 };
    for (let left = count; left > 0; left--, block.left--) {
      source.row();
      while (source.binary && block.left <= 0) block = { type: source.int(), left: source.int(), tags: source.int() };
      const label = String(source.int());
      if (!source.binary) block = { type: source.int(), left: 1, tags: source.int() };
      const [physical] = list(block.tags, () => source.int());
      const { type, nodes } = this.readCell(block.type, label, () => source.int());
      const identity = `${type} ${nodes.toSorted((a, b) => a - b).join()}`;
      const cell = known.get(identity) ?? mesh.addCell({ type, nodes, label, line: source.line });
      known.set(identity, cell);
      if (physical) this.join(CELLS[type].dimension, physical, cell);
    }
  }

  private readNodeBlocks(): void {
    const { source, mesh } = this;
    this.readBlocks('nodes', (dimension, _, parametric, count) => {
      const tags = list(count, () => {
        source.row();
        return source.size();
      });
      for (const tag of tags) {
        source.row();
        mesh.addNode(
          this.numbering,
          tag,
          list(parametric ? 3 + dimension : 3, () => source.real()),
          source.line,
        );
      }
    });
  }

  private readElementBlocks(): void {
    const { source, mesh } = this;
    this.readBlocks('elements', (dimension, entity, number, count) => {
      const physicals = this.physicals.get(key(dimension, entity)) ?? [];
      for (let left = count; left > 0; left--) {
        source.row();
        const label = String(source.size());
        const { type, nodes } = this.readCell(number, label, () => source.size());
        const cell = mesh.addCell({ type, nodes, label, line: source.line });
        for (const physical of physicals) this.join(dimension, physical, cell);
      }
    });
  }

  private readBlocks(
    what: string,
    readBlock: (dimension: number, entity: number, kind: number, count: number) => void,
  ): void {
    const { source } = this;
    source.row();
    const [blocks, total] = list(4, () => source.size());
    this.mesh.checkCount(total, what, source.line);
    let found = 0;
    for (let left = blocks; left > 0; left--) {
      source.row();
      const [dimension, entity, kind, count] = [source.int(), source.int(), source.int(), source.size()];
      if (dimension < 0 || dimension > 3) source.fail(`a block of ${what} has dimension ${dimension}`);
      readBlock(dimension, entity, kind, count);
      found += count;
    }
    if (found !== total) source.fail(`$${source.section} announces ${total} ${what} but holds ${found}`);
  }

  private readCell(number: number, label: string, readTag: () => number): { type: CellName; nodes: number[] } {
    const type = TYPES[number];
    if (!type) {
      const known = UNSUPPORTED.find(({ types }) => types.includes(number));
      return this.source.fail(
        `element ${label} is ${known?.name ?? 'of a kind'} (Gmsh type ${number}) that is not supported`,
        known?.remedy ?? 'Use triangles, quadrilaterals, tetrahedra or bricks, with Mesh.ElementOrder 1 or 2.',
      );
    }
    const tags = list(CELLS[type.name].nodes, readTag);
    const ordered = type.order?.map((i) => tags[i]) ?? tags;
    return { type: type.name, nodes: this.mesh.nodeIndices(this.numbering, ordered, label, this.source.line) };
  }

  private join(dimension: number, physical: number, cell: number): void {
    const cells = this.members.get(key(dimension, physical));
    if (cells) cells.push(cell);
    else this.members.set(key(dimension, physical), [cell]);
  }
}

/** Grows as it reads, so that a damaged count runs into the end of the file before it can fill the memory. */
function list(count: number, read: () => number): number[] {
  const values: number[] = [];
  while (values.length < count) values.push(read());
  return values;
}

/** Tags are counted apart in each dimension, and a minus sign only gives a direction. */
function key(dimension: number, tag: number): number {
  return 4 * Math.abs(tag) + dimension;
}
