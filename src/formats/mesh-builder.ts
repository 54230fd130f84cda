import { InputError } from '../errors.ts';
import { roundingOf } from './rounding.ts';
import { quote } from './text.ts';
import type { CellName, MeshCell, MeshFile, MeshGroup } from './types.ts';

/** The most nodes, and the most elements, of one file. */
export const MAX_MESH_ITEMS = 5_000_000;

/** Every cell lists its corners first. */
export const CELLS: Record<CellName, { dimension: number; corners: number; nodes: number }> = {
  point: { dimension: 0, corners: 1, nodes: 1 },
  line2: { dimension: 1, corners: 2, nodes: 2 },
  line3: { dimension: 1, corners: 2, nodes: 3 },
  tri3: { dimension: 2, corners: 3, nodes: 3 },
  tri6: { dimension: 2, corners: 3, nodes: 6 },
  quad4: { dimension: 2, corners: 4, nodes: 4 },
  quad8: { dimension: 2, corners: 4, nodes: 8 },
  quad9: { dimension: 2, corners: 4, nodes: 9 },
  tet4: { dimension: 3, corners: 4, nodes: 4 },
  tet10: { dimension: 3, corners: 4, nodes: 10 },
  hex8: { dimension: 3, corners: 8, nodes: 8 },
  hex20: { dimension: 3, corners: 8, nodes: 20 },
};

/** Groups that also answer to their names in another letter case. */
export class CaselessGroups extends Map<string, MeshGroup> {
  override get(name: string): MeshGroup | undefined {
    return super.get(name) ?? [...this].find(([other]) => other.toUpperCase() === name.toUpperCase())?.[1];
  }

  override has(name: string): boolean {
    return this.get(name) !== undefined;
  }
}

/** Gathers what a reader finds, with the checks that all formats share. */
export class MeshBuilder {
  readonly cells: MeshCell[] = [];
  /** By name, then by kind. */
  readonly groups = new Map<string, Map<string, MeshGroup>>();
  readonly notes = new Set<string>();
  readonly warnings = new Set<string>();
  readonly lost = new Map<string, string>();
  private readonly coordinates: number[] = [];

  constructor(private readonly file: string) {}

  /** `numbering` maps the file's node numbers to indices. A file may hold several, one for each of its parts. */
  addNode(numbering: Map<number, number>, number: number, position: number[], line?: number): number {
    const index = this.coordinates.length / 3;
    this.checkCount(index + 1, 'nodes', line);
    if (numbering.has(number)) {
      throw new InputError(`node ${number} is defined twice`, 'Give each node its own number.', {
        file: this.file,
        line,
      });
    }
    numbering.set(number, index);
    this.coordinates.push(position[0], position[1], position[2]);
    return index;
  }

  nodeIndices(numbering: Map<number, number>, numbers: number[], element: string, line?: number): number[] {
    return numbers.map((number) => {
      const index = numbering.get(number);
      if (index !== undefined) return index;
      const place = { file: this.file, line };
      throw new InputError(
        `element ${element} uses node ${number}, which is not defined`,
        'Export the mesh with all its nodes.',
        place,
      );
    });
  }

  addCell(cell: MeshCell): number {
    this.checkCount(this.cells.length + 1, 'elements', cell.line);
    return this.cells.push(cell) - 1;
  }

  addGroup(name: string, kind: string, cells: Iterable<number>, nodes: Iterable<number> = []): void {
    const kinds = this.groups.get(name) ?? new Map<string, MeshGroup>();
    const group = kinds.get(kind) ?? { cells: [], nodes: [] };
    for (const cell of cells) group.cells.push(cell);
    for (const node of nodes) group.nodes.push(node);
    if (group.cells.length + group.nodes.length > 0) this.groups.set(name, kinds.set(kind, group));
  }

  /** Notes a group that the file names but that cannot be used. */
  lose(name: string, why: string): void {
    const note = `group ${quote(name)} ${why}`;
    this.notes.add(note);
    this.lost.set(name.toUpperCase(), note);
  }

  checkCount(count: number, what: string, line?: number): void {
    if (count <= MAX_MESH_ITEMS) return;
    throw new InputError(
      `the mesh has more than ${MAX_MESH_ITEMS} ${what}, which is the limit`,
      'Use a coarser mesh.',
      { file: this.file, line },
    );
  }

  /** `written` lists the numbers in the file that add up to the positions of the nodes. */
  finish(groups = new Map<string, MeshGroup>(), written = [this.coordinates]): MeshFile {
    const { file, cells } = this;
    if (cells.length === 0) {
      throw new InputError(
        'the file holds no elements',
        'Generate the mesh before saving it, and check that the file is whole.',
        { file },
      );
    }
    const joined = (parts: MeshGroup[]): MeshGroup => ({
      cells: [...new Set(parts.flatMap((part) => part.cells))],
      nodes: [...new Set(parts.flatMap((part) => part.nodes))],
    });
    for (const [name, kinds] of this.groups) {
      const group = joined([...kinds.values()]);
      groups.set(name, group);
      if (kinds.size === 1) continue;
      group.kinds = Array.from(kinds.keys(), (kind) => `${kind} ${name}`);
      for (const [kind, part] of kinds) groups.set(`${kind} ${name}`, joined([part]));
    }
    const { shortest, usual } = this.edges();
    const unsure = written.reduce((sum, numbers) => sum + roundingOf(numbers, usual), 0);
    if (unsure > usual / 100) {
      this.warnings.add(
        `its few digits leave its nodes unsure by ${unsure.toPrecision(2)}, which is over 1% of an element: draw the mesh nearer the origin, or save more digits`,
      );
    }
    const rounding = Math.min(unsure, shortest / 4);
    const placed = (remark: string): string => `${file}: ${remark}`;
    const [notes, warnings] = [this.notes, this.warnings].map((remarks) => Array.from(remarks, placed));
    const lost = new Map(Array.from(this.lost, ([name, why]) => [name, placed(why)]));
    return { file, nodes: Float64Array.from(this.coordinates), cells, groups, notes, warnings, lost, rounding };
  }

  /** The least and the mean, over the cells, of the distance between their nearest corners. */
  private edges(): { shortest: number; usual: number } {
    const x = this.coordinates;
    let [shortest, sum, count] = [Infinity, 0, 0];
    for (const { type, nodes } of this.cells) {
      let least = Infinity;
      for (let i = 1; i < CELLS[type].corners; i++) {
        for (let j = 0; j < i; j++) {
          const [a, b] = [3 * nodes[i], 3 * nodes[j]];
          const squared = (x[a] - x[b]) ** 2 + (x[a + 1] - x[b + 1]) ** 2 + (x[a + 2] - x[b + 2]) ** 2;
          if (squared > 0) least = Math.min(least, Math.sqrt(squared));
        }
      }
      if (least < Infinity) [shortest, sum, count] = [Math.min(shortest, least), sum + least, count + 1];
    }
    return { shortest, usual: sum / count };
  }
}
