import { InputError } from '../errors.ts';
import { canonical, GENERATORS, PARAMETERS, readOutline, type Block, type Section } from './abaqus-blocks.ts';
import { cellName } from './abaqus-elements.ts';
import { Scope } from './abaqus-scope.ts';
import { CaselessGroups, CELLS, MeshBuilder } from './mesh-builder.ts';
import { quote } from './text.ts';
import type { MeshFile } from './types.ts';

const WITHOUT_EFFECT = new Set(['HEADING', 'PREPRINT', 'SYSTEM']);
/** These parameters take nodes or elements from elsewhere. */
const BORROWING = ['FILE', 'OFFSET', 'LIBRARY'];

/**
 * Reads the mesh of an Abaqus or CalculiX input file. Each instance is a group of its own.
 * Its sets are named `instance.set`, and plain `set` joins those of all instances unless the assembly has that name.
 */
export function readAbaqus(text: string, file: string): MeshFile {
  const { parts, instances, model } = readOutline(text, file);
  const mesh = new MeshBuilder(file);
  screen([...[...parts, ...instances].flatMap(({ head, blocks }) => [head, ...blocks]), ...model], mesh, file);

  const top = new Scope(mesh, file);
  const option = (section: Section, name: string): string => section.head.options.get(name) ?? '';
  const idle = new Set(instances.length > 0 ? parts : []);
  // A file without an assembly uses each part where it stands.
  for (const section of instances.length > 0 ? instances : parts) {
    const { head, blocks } = section;
    const name = option(section, 'NAME');
    if (!name || top.instances.has(name.toUpperCase()))
      top.fail(`this *${head.written} has no name of its own`, 'Give it one with NAME=.', head.line);
    const scope = new Scope(mesh, file, name);
    top.instances.set(name.toUpperCase(), scope);
    if (head.keyword === 'PART') {
      scope.read(blocks, (position) => position);
      continue;
    }
    const partName = option(section, 'PART');
    const part =
      parts.find((candidate) => option(candidate, 'NAME').toUpperCase() === partName.toUpperCase()) ??
      top.fail(`there is no part ${quote(partName)}`, 'Name a *Part of this file with PART=.', head.line);
    idle.delete(part);
    scope.read([...part.blocks, ...blocks], placement(head, scope));
  }
  top.read(model, (position) => position);
  for (const part of idle) mesh.notes.add(`part ${quote(option(part, 'NAME'))} has no instance and is not used`);
  nameGroups(top, mesh);
  const coordinates = [top, ...top.instances.values()].flatMap(({ written }) => written);
  const shifts = instances.flatMap(({ head }) => head.rows.flatMap((row) => top.numbers(row).slice(0, 6)));
  return mesh.finish(new CaselessGroups(), [coordinates, shifts]);
}

/** Refuses what would change the mesh, and notes what belongs to the analysis. */
function screen(blocks: Block[], mesh: MeshBuilder, file: string): void {
  const unused = new Map<string, string>();
  const dimensions = new Map<string, number>();
  for (const { keyword, written, options, rows, line } of blocks) {
    const known = PARAMETERS[keyword];
    if (keyword === 'INCLUDE' || (known && options.has('INPUT'))) {
      const other = quote(options.get('INPUT') ?? '');
      throw new InputError(
        `the file ${other} that this line includes is not read`,
        'Paste that file in here, or name it as the mesh.',
        { file, line },
      );
    }
    const borrowing = BORROWING.find((name) => known?.includes(name) && options.has(name));
    if (borrowing || (GENERATORS.includes(keyword) && (rows.length > 0 || keyword !== 'SYSTEM'))) {
      throw new InputError(
        `*${written}${borrowing ? ` with ${borrowing}` : ''} is not supported`,
        'Export the mesh with every node and element listed in global coordinates.',
        { file, line },
      );
    }
    for (const name of options.keys()) {
      if (known && !known.includes(name))
        mesh.warnings.add(
          `*${written} on line ${line} is read without the unknown ${quote(name)}: correct or remove it`,
        );
    }
    const type = canonical(options.get('TYPE') ?? '');
    const cell = keyword === 'ELEMENT' && cellName(type);
    if (cell) dimensions.set(type, CELLS[cell].dimension);
    if (!known && !WITHOUT_EFFECT.has(keyword) && !keyword.startsWith('END')) unused.set(keyword, `*${written}`);
  }
  const lesser = [...dimensions].flatMap(([type, own]) => (own < Math.max(...dimensions.values()) ? [type] : []));
  if (lesser.length > 0) mesh.notes.add(`elements of type ${lesser.join(', ')} only name places, and carry no load`);
  if (unused.size > 0) mesh.notes.add(`only the mesh is read, and not ${[...unused.values()].join(', ')}`);
}

/** An instance is shifted, then turned about the line through two points by an angle in degrees. */
function placement({ rows, line }: Block, scope: Scope): (position: number[]) => number[] {
  const lines = rows.map((row) => scope.numbers(row));
  // The line of the shift may be blank.
  const [shift = [], turn, surplus] = lines[0]?.length === 7 ? [[], ...lines] : lines;
  const shifted = (position: number[]): number[] => position.map((x, axis) => x + (shift[axis] ?? 0));
  const way = turn ? [0, 1, 2].map((axis) => turn[3 + axis] - turn[axis]) : [];
  const length = Math.hypot(...way);
  if (shift.length > 3 || surplus || (turn && (turn.length !== 7 || (length === 0 && turn[6] !== 0)))) {
    scope.fail(
      'the placement of this instance is not valid',
      'Give a line with its shift, then at most one with two points of an axis and an angle.',
      line,
    );
  }
  if (!turn || turn[6] === 0) return shifted;
  const n = way.map((x) => x / length);
  const [cosine, sine] = [Math.cos((turn[6] * Math.PI) / 180), Math.sin((turn[6] * Math.PI) / 180)];
  return (position) => {
    const r = shifted(position).map((x, axis) => x - turn[axis]);
    const along = (1 - cosine) * (n[0] * r[0] + n[1] * r[1] + n[2] * r[2]);
    return r.map((x, i) => {
      const [j, k] = [(i + 1) % 3, (i + 2) % 3];
      return turn[i] + cosine * x + sine * (n[j] * r[k] - n[k] * r[j]) + along * n[i];
    });
  };
}

function nameGroups(top: Scope, mesh: MeshBuilder): void {
  const spellings = new Map<string, string>();
  const owns = (key: string): boolean => top.sets.has(key) || top.surfaces.has(key);
  for (const scope of [top, ...top.instances.values()]) {
    for (const [kind, sets] of Object.entries({ set: scope.sets, surface: scope.surfaces })) {
      for (const [key, { name, cells = [], nodes = [] }] of sets) {
        const spelling = spellings.get(key) ?? name;
        spellings.set(key, spelling);
        if (scope === top || !owns(key)) mesh.addGroup(spelling, kind, cells, nodes);
        if (scope !== top) mesh.addGroup(`${scope.name}.${spelling}`, kind, cells, nodes);
      }
    }
  }
  for (const name of spellings.values())
    if (!mesh.groups.has(name)) mesh.lost.set(name.toUpperCase(), `group ${quote(name)} holds nothing of the mesh`);
  for (const { name, numbering } of top.instances.values()) {
    const taken = mesh.groups.has(spellings.get(name.toUpperCase()) ?? '');
    if (taken) mesh.notes.add(`a set is named like the instance ${quote(name)}, which is the group "instance ${name}"`);
    if (taken) mesh.addGroup(`instance ${name}`, 'instance', numbering.cells.values());
    if (!mesh.groups.has(name)) mesh.addGroup(name, 'instance', numbering.cells.values());
  }
}
