import { InputError } from '../errors.ts';
import { canonical, fields, type Block, type Row } from './abaqus-blocks.ts';
import { cellName, DISCRETE, SIDES } from './abaqus-elements.ts';
import { CELLS, type MeshBuilder } from './mesh-builder.ts';
import { parseNumber, quote } from './text.ts';
import type { MeshCell } from './types.ts';

type Kind = 'nodes' | 'cells';
const NOUN = { nodes: 'node', cells: 'element' };

/** Abaqus ignores the case of names. A set keeps its first spelling, and has the kinds that were defined. */
interface NamedSet extends Partial<Record<Kind, Set<number>>> {
  name: string;
}

/** The mesh of one instance, or of the model outside all instances. Each has its own numbers and set names. */
export class Scope {
  readonly sets = new Map<string, NamedSet>();
  readonly surfaces = new Map<string, NamedSet>();
  /** The coordinates as the file gives them. */
  readonly written: number[] = [];
  /** From the file's numbers to indices in the mesh. */
  readonly numbering = { nodes: new Map<number, number>(), cells: new Map<number, number>() };
  /** The instances that this scope's sets can reach, by name in capitals. */
  readonly instances = new Map<string, Scope>();
  /** The numbers of the elements that are no part of the mesh. */
  private readonly discrete = new Set<number>();
  /** How many elements have each side. */
  private sharing?: Map<string, number>;

  constructor(
    private readonly mesh: MeshBuilder,
    private readonly file: string,
    readonly name: string = '',
  ) {}

  /** Nodes are read first and sets last, so that their order in the file does not matter. */
  read(blocks: Block[], move: (position: number[]) => number[]): void {
    for (const block of blocks) if (block.keyword === 'NODE') this.readNodes(block, move);
    for (const block of blocks) if (block.keyword === 'ELEMENT') this.readElements(block);
    for (const block of blocks) {
      if (block.keyword === 'NSET') this.readSet(block, 'nodes');
      if (block.keyword === 'ELSET') this.readSet(block, 'cells');
    }
    for (const block of blocks) if (block.keyword === 'SURFACE') this.readSurface(block);
  }

  /** An empty field is zero. */
  numbers({ text, line }: Row): number[] {
    return fields(text).map(
      (word) =>
        parseNumber(word || '0') ??
        this.fail(
          `${quote(word)} is not a number`,
          'Write numbers with a decimal point, and commas between them.',
          line,
        ),
    );
  }

  fail(reason: string, remedy: string, line: number): never {
    throw new InputError(reason, remedy, { file: this.file, line });
  }

  private readNodes(block: Block, move: (position: number[]) => number[]): void {
    if (!/^R/i.test(block.options.get('SYSTEM') ?? 'R')) {
      this.fail('cylindrical and spherical coordinates are not supported', 'Give the nodes in x, y and z.', block.line);
    }
    const set = block.options.has('NSET') ? this.set(block, 'NSET', 'nodes') : undefined;
    for (const row of block.rows) {
      const values = this.numbers(row);
      const [number, x = 0, y = 0, z = 0, ...normal] = values;
      // Further values are a shell's normal, unless decimal commas have cut the coordinates in two.
      const cut = normal.length > 0 && !row.text.includes('.') && Math.hypot(...normal) !== 1;
      if (!Number.isInteger(number) || row.text.startsWith(',') || normal.length > 3 || cut) {
        this.fail(
          `${quote(row.text)} is not a node`,
          'Give its number, then its coordinates with decimal points.',
          row.line,
        );
      }
      const node = this.mesh.addNode(this.numbering.nodes, number, move([x, y, z]), row.line);
      this.written.push(x, y, z);
      set?.add(node);
    }
  }

  private readElements(block: Block): void {
    const written = canonical(block.options.get('TYPE') ?? '');
    const set = block.options.has('ELSET') ? this.set(block, 'ELSET', 'cells') : undefined;
    if (DISCRETE.test(written)) {
      for (const { text } of block.rows) this.discrete.add(Number(fields(text)[0]));
      this.mesh.notes.add(`elements of type ${written} are no part of the mesh, and are left out`);
      return;
    }
    const type =
      cellName(written) ??
      this.fail(
        `element type ${quote(written)} is not supported`,
        'Use triangles or quadrilaterals (CPS, CPE, CAX), or C3D4, C3D10, C3D8 or C3D20.',
        block.line,
      );
    const count = CELLS[type].nodes;
    const { rows } = block;
    for (let i = 0; i < rows.length; i++) {
      const { line } = rows[i];
      const values = this.numbers(rows[i]);
      while (values.length <= count && i + 1 < rows.length && (rows[i].text.endsWith(',') || count >= 10)) {
        values.push(...this.numbers(rows[++i]));
      }
      const [number, ...numbers] = values;
      const label = this.name ? `${this.name}.${number}` : String(number);
      if (numbers.length !== count) {
        this.fail(
          `element ${label} lists ${numbers.length} nodes, but ${written} has ${count}`,
          'Check its type, and that the file is whole.',
          line,
        );
      }
      if (this.numbering.cells.has(number))
        this.fail(`element ${label} is defined twice`, 'Give each element its own number.', line);
      // Only in a line does Abaqus's order differ from VTK's: the middle node stands in the middle.
      const ordered = type === 'line3' ? [numbers[0], numbers[2], numbers[1]] : numbers;
      const cell = this.mesh.addCell({
        type,
        nodes: this.mesh.nodeIndices(this.numbering.nodes, ordered, label, line),
        label,
        line,
      });
      this.numbering.cells.set(number, cell);
      set?.add(cell);
    }
  }

  private readSet(block: Block, kind: Kind): void {
    const set = this.set(block, block.keyword, kind);
    const instance = block.options.get('INSTANCE');
    const scope = instance === undefined ? this : this.instances.get(instance.toUpperCase());
    if (!scope)
      return this.fail(
        `there is no instance ${quote(instance ?? '')}`,
        'Name an *Instance of the assembly.',
        block.line,
      );
    const elements = kind === 'nodes' ? block.options.get('ELSET') : undefined;
    for (const cell of elements === undefined ? [] : scope.members(elements, 'cells', block.line)) {
      for (const node of this.mesh.cells[cell].nodes) set.add(node);
    }
    for (const row of block.rows) {
      const members = block.options.has('GENERATE')
        ? scope.generate(row, kind)
        : fields(row.text).flatMap((word) => (word ? scope.members(word, kind, row.line) : []));
      for (const member of members) set.add(member);
    }
  }

  /** A range may span gaps in the numbering. */
  private generate(row: Row, kind: Kind): number[] {
    const values = this.numbers(row);
    const [first, last, step = 1] = values;
    if (values.length > 3 || ![first, last, step].every(Number.isSafeInteger) || last < first || step < 1) {
      this.fail(`${quote(row.text)} is not a range`, 'Give the first number, the last, and a positive step.', row.line);
    }
    const numbering = this.numbering[kind];
    const length = Math.floor((last - first) / step) + 1;
    const numbers =
      length <= numbering.size
        ? Array.from({ length }, (_, i) => first + i * step)
        : [...numbering.keys()].filter((number) => number >= first && number <= last && (number - first) % step === 0);
    return numbers.flatMap((number) => numbering.get(number) ?? []);
  }

  /** What a number or the name of a set stands for. Either may follow the name of an instance and a dot. */
  private members(word: string, kind: Kind, line: number): number[] {
    if (/^\+?\d+$/.test(word)) {
      const index = this.numbering[kind].get(Number(word));
      if (index === undefined && !(kind === 'cells' && this.discrete.has(Number(word))))
        this.mesh.warnings.add(
          `sets list ${NOUN[kind]}s that are not defined, and those are left out: check that the file is whole`,
        );
      return index === undefined ? [] : [index];
    }
    const set = this.sets.get(word.toUpperCase())?.[kind];
    if (set) return [...set];
    const dot = word.indexOf('.');
    const instance = dot < 0 ? undefined : this.instances.get(word.slice(0, dot).toUpperCase());
    if (instance) return instance.members(word.slice(dot + 1), kind, line);
    return this.fail(`there is no ${NOUN[kind]} set ${quote(word)}`, 'Define a set before it is used.', line);
  }

  private readSurface(block: Block): void {
    const { options } = block;
    const type = ['ELEMENT', 'NODE'].find((name) => name.startsWith(canonical(options.get('TYPE') ?? '')));
    const rows = block.rows.map(({ text, line }) => ({ words: fields(text), line }));
    const hasSides = rows.every(({ words }) => /^(S\d)?$/i.test(words[1] ?? ''));
    if (options.has('COMBINE') || options.has('CROP') || !(type === 'NODE' || (type === 'ELEMENT' && hasSides))) {
      this.mesh.lose(
        options.get('NAME') ?? '',
        'is not used: as a surface it must list nodes, elements, or sides S1 to S6',
      );
      return;
    }
    const kind = type === 'NODE' ? 'nodes' : 'cells';
    const set = this.set(block, 'NAME', kind, this.surfaces);
    for (const { words, line } of rows) {
      const [name, side] = words;
      const members = name || kind === 'nodes' ? this.members(name ?? '', kind, line) : this.mesh.cells.keys();
      for (const member of [...members]) {
        if (kind === 'nodes') set.add(member);
        else for (const one of side ? [side] : this.freeSides(member)) set.add(this.addSide(member, one, line));
      }
    }
  }

  /** The sides of an element that no other element of its dimension shares. */
  private freeSides(cell: number): string[] {
    const { cells } = this.mesh;
    const keys = (of: MeshCell): string[] => sidesOf(of).map(({ nodes }) => nodes.sort((a, b) => a - b).join());
    if (!this.sharing) {
      const sharing = (this.sharing = new Map<string, number>());
      for (const { numbering } of [this, ...this.instances.values()])
        for (const other of numbering.cells.values())
          for (const key of keys(cells[other])) sharing.set(key, (sharing.get(key) ?? 0) + 1);
    }
    return keys(cells[cell]).flatMap((key, i) => (this.sharing?.get(key) === 1 ? [`S${i + 1}`] : []));
  }

  private addSide(cell: number, side: string, line: number): number {
    const { type, label } = this.mesh.cells[cell];
    const found =
      sidesOf(this.mesh.cells[cell])[Number(side[1]) - 1] ??
      this.fail(`element ${label} (${type}) has no side ${side}`, 'Check the number of the side.', line);
    return this.mesh.addCell({ ...found, label: `${label} ${side}`, line });
  }

  private set(block: Block, option: string, kind: Kind, sets = this.sets): Set<number> {
    const name =
      block.options.get(option) || this.fail(`*${block.written} has no name`, `Add ${option}= and a name.`, block.line);
    const set = sets.get(name.toUpperCase()) ?? { name };
    sets.set(name.toUpperCase(), set);
    return (set[kind] ??= new Set());
  }
}

function sidesOf({ type, nodes }: MeshCell): Pick<MeshCell, 'type' | 'nodes'>[] {
  const sides = SIDES[type];
  if (!sides) return [];
  return sides.nodes.map((numbers) => ({
    type: sides.type,
    nodes: numbers.split(' ', CELLS[sides.type].nodes).map((number) => nodes[Number(number) - 1]),
  }));
}
