import { InputError } from '../errors.ts';
import { quote } from './text.ts';

export interface Row {
  text: string;
  line: number;
}

/** A keyword line and the data lines under it. The keyword and the names of options are in full, in capitals and without spaces. */
export interface Block {
  keyword: string;
  options: Map<string, string>;
  /** The keyword as the file spells it. */
  written: string;
  line: number;
  rows: Row[];
}

/** A block that opens a part or an instance, and the blocks up to its end. */
export interface Section {
  head: Block;
  blocks: Block[];
}

export interface Outline {
  parts: Section[];
  instances: Section[];
  /** What stands outside parts and instances. */
  model: Block[];
}

/** The keywords that are read, each with all the parameters that Abaqus gives it. */
export const PARAMETERS: Partial<Record<string, string[]>> = {
  NODE: ['NSET', 'SYSTEM', 'INPUT'],
  ELEMENT: ['TYPE', 'ELSET', 'INPUT', 'FILE', 'OFFSET', 'SOLIDELEMENTNUMBERING'],
  NSET: ['NSET', 'ELSET', 'GENERATE', 'INSTANCE', 'INTERNAL', 'UNSORTED'],
  ELSET: ['ELSET', 'GENERATE', 'INSTANCE', 'INTERNAL', 'UNSORTED'],
  SURFACE:
    'NAME TYPE COMBINE CROP INTERNAL TRIM PROPERTY DEFINITION REGIONTYPE FILLETRADIUS MAXRATIO NOOFFSET NOTHICK SCALETHICK'.split(
      ' ',
    ),
  PART: ['NAME'],
  INSTANCE: ['NAME', 'PART', 'INSTANCE', 'LIBRARY'],
  INCLUDE: ['INPUT', 'PASSWORD'],
};
/** These make or move nodes and elements, so passing over one would give another mesh. */
export const GENERATORS =
  'NGEN NFILL NCOPY NMAP ELGEN ELCOPY IMPORT SYSTEM IMPERFECTION SYMMETRICMODELGENERATION'.split(' ');
const KEYWORDS = [...Object.keys(PARAMETERS), ...GENERATORS, 'ASSEMBLY', 'ENDPART', 'ENDINSTANCE', 'ENDASSEMBLY'];

export function fields(text: string): string[] {
  const found = text.includes('"')
    ? (`${text},`.match(/(?:"[^"]*"|[^,])*,/g) ?? []).map((field) => field.slice(0, -1))
    : text.split(',');
  const trimmed = found.map((field) => field.replaceAll('"', '').trim());
  while (trimmed.at(-1) === '') trimmed.pop();
  return trimmed;
}

export function readOutline(text: string, file: string): Outline {
  const outline: Outline = { parts: [], instances: [], model: [] };
  const open: Section[] = [];
  for (const block of readBlocks(text.normalize(), file)) {
    const { keyword, written, line } = block;
    const inner = open.at(-1);
    const misplaced = (): InputError =>
      new InputError(
        `*${written} is out of place`,
        'Close each *Part, *Assembly and *Instance with its own *End line.',
        { file, line },
      );
    if (keyword === 'PART' || keyword === 'INSTANCE' || keyword === 'ASSEMBLY') {
      if (inner && (keyword !== 'INSTANCE' || inner.head.keyword !== 'ASSEMBLY')) throw misplaced();
      const section = { head: block, blocks: keyword === 'ASSEMBLY' ? outline.model : [] };
      open.push(section);
      if (keyword !== 'ASSEMBLY') outline[keyword === 'PART' ? 'parts' : 'instances'].push(section);
    } else if (/^END(PART|INSTANCE|ASSEMBLY)$/.test(keyword)) {
      if (keyword !== `END${open.pop()?.head.keyword}`) throw misplaced();
    } else {
      (inner?.blocks ?? outline.model).push(block);
    }
  }
  const unclosed = open.pop()?.head;
  if (unclosed) {
    throw new InputError(
      `the file ends before the *End ${unclosed.written} of this *${unclosed.written}`,
      'It was cut short: copy or export it again.',
      { file, line: unclosed.line },
    );
  }
  return outline;
}

/** No real line comes near this: Abaqus itself stops at 256 characters. */
const LONGEST_LINE = 100_000;

function readBlocks(text: string, file: string): Block[] {
  const blocks: Block[] = [];
  let continued = false;
  text.split('\n').forEach((raw, index) => {
    const [content, line] = [raw.trim(), index + 1];
    if (content === '' || content.startsWith('**')) return;
    if (content.length > LONGEST_LINE) {
      throw new InputError(`${quote(content)} is longer than ${LONGEST_LINE} characters`, 'Break the line.', {
        file,
        line,
      });
    }
    /** A name may be cut short, as long as it stays unlike the others. */
    const inFull = (word: string, names: string[] = []): string => {
      const short = canonical(word);
      const found = short === '' || names.includes(short) ? [] : names.filter((name) => name.startsWith(short));
      if (found.length < 2) return found[0] ?? short;
      throw new InputError(`${quote(word)} may stand for ${found.join(' or ')}`, 'Write it in full.', { file, line });
    };
    const isKeyword = content.startsWith('*');
    // Many programs end a keyword line with a comma that continues nothing.
    if (!isKeyword && !(continued && (content.includes('=') || isFlag(fields(content)[0])))) {
      // What stands above the first keyword is a title.
      blocks.at(-1)?.rows.push({ text: content, line });
      continued = false;
      return;
    }
    const words = fields(content);
    if (isKeyword) {
      const written = words.splice(0, 1)[0].slice(1, 60).trim();
      blocks.push({
        keyword: inFull(written, /^end$/i.test(written) ? [] : KEYWORDS),
        options: new Map(),
        written,
        line,
        rows: [],
      });
    }
    const { keyword, options } = blocks[blocks.length - 1];
    for (const word of words.filter(Boolean)) {
      const [name, ...value] = word.split('=');
      options.set(inFull(name, PARAMETERS[keyword]), value.join('=').trim());
    }
    continued = content.endsWith(',');
  });
  return blocks;
}

function isFlag(word = ''): boolean {
  return word.length > 2 && ['GENERATE', 'INTERNAL', 'UNSORTED'].some((flag) => flag.startsWith(canonical(word)));
}

export function canonical(name: string): string {
  return name.replace(/\s/g, '').toUpperCase();
}
