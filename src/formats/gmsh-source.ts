import { InputError } from '../errors.ts';
import { decodeNarrow, parseNumber, quote } from './text.ts';

const DAMAGED = 'The file is damaged or incomplete: export it again.';

/** Gmsh writes the same values in the same order as text or as bytes, so one reader serves both through this. */
export abstract class GmshSource {
  abstract readonly binary: boolean;
  /** The section being read, for messages. */
  section = '';
  /** The line last read, where the file has lines. */
  line?: number;

  constructor(readonly file: string) {}

  /** The next line that is not blank, trimmed, or nothing at the end of the file. */
  abstract nextLine(): string | undefined;
  /** Begins a row of values. In a text file the row before must be used up. */
  abstract row(): void;
  abstract int(): number;
  /** A count or a tag of version 4. */
  abstract size(): number;
  abstract real(): number;
  /** Reads what a binary file says after its format line about how it stores numbers. */
  abstract readLayout(sizeBytes: number): void;

  textLine(): string {
    return this.nextLine() ?? this.truncated();
  }

  /** A count on a line of its own, which is text even in a binary file. */
  countLine(): number {
    const line = this.textLine();
    return /^\d+$/.test(line) ? Number(line) : this.fail(`expected a count, but found ${quote(line)}`);
  }

  fail(reason: string, remedy = DAMAGED): never {
    throw new InputError(reason + this.where(), remedy, { file: this.file, line: this.line });
  }

  truncated(): never {
    return this.fail(`the file ends in the middle of $${this.section}`, 'It was cut short: copy or export it again.');
  }

  protected where(): string {
    return '';
  }
}

export class TextSource extends GmshSource {
  readonly binary = false;
  private readonly text: string;
  private offset = 0;
  private words: string[] = [];
  private used = 0;

  constructor(text: string, file: string) {
    super(file);
    this.text = text;
  }

  nextLine(): string | undefined {
    if (this.used < this.words.length) this.fail(`this line of $${this.section} has too many values`);
    while (this.offset < this.text.length) {
      const found = this.text.indexOf('\n', this.offset);
      const end = found < 0 ? this.text.length : found;
      const line = this.text.slice(this.offset, end).trim();
      this.offset = end + 1;
      this.line = (this.line ?? 0) + 1;
      if (line) return line;
    }
    return undefined;
  }

  row(): void {
    const line = this.textLine();
    if (line.startsWith('$')) this.fail(`$${this.section} holds fewer entries than it announces`);
    this.words = line.split(/\s+/);
    this.used = 0;
  }

  real(): number {
    if (this.used === this.words.length) {
      if (this.offset >= this.text.length) this.truncated();
      this.fail(`this line of $${this.section} has too few values`);
    }
    const word = this.words[this.used++];
    const value = parseNumber(word);
    if (value !== undefined) return value;
    return this.fail(
      `${quote(word)} is not a number`,
      word.includes(',') ? 'Write numbers with a decimal point.' : DAMAGED,
    );
  }

  int(): number {
    const value = this.real();
    return Number.isSafeInteger(value) ? value : this.fail(`expected a whole number, but found ${value}`);
  }

  size(): number {
    const value = this.int();
    return value >= 0 ? value : this.fail(`expected a count or a tag, but found ${value}`);
  }

  readLayout(): void {
    this.fail('a binary mesh has been saved again as text');
  }
}

export class BinarySource extends GmshSource {
  readonly binary = true;
  private readonly bytes: Uint8Array;
  private readonly view: DataView;
  private offset = 0;
  private littleEndian = true;
  private sizeBytes = 8;

  constructor(bytes: Uint8Array, file: string) {
    super(file);
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  nextLine(): string | undefined {
    while (this.offset < this.bytes.length) {
      const found = this.bytes.indexOf(0x0a, this.offset);
      const end = found < 0 ? this.bytes.length : found;
      const line = decodeNarrow(this.bytes.subarray(this.offset, end)).trim();
      this.offset = Math.min(end + 1, this.bytes.length);
      if (line) return line;
    }
    return undefined;
  }

  row(): void {
    // Nothing stands between rows of bytes.
  }

  int(): number {
    return this.view.getInt32(this.take(4), this.littleEndian);
  }

  size(): number {
    if (this.sizeBytes === 4) return this.view.getUint32(this.take(4), this.littleEndian);
    return Number(this.view.getBigUint64(this.take(8), this.littleEndian));
  }

  real(): number {
    const value = this.view.getFloat64(this.take(8), this.littleEndian);
    return Number.isFinite(value) ? value : this.fail(`$${this.section} holds ${value} in place of a number`);
  }

  readLayout(sizeBytes: number): void {
    const one = this.int();
    if ((one !== 1 && one !== 1 << 24) || (sizeBytes !== 4 && sizeBytes !== 8))
      this.fail('the binary header is not valid');
    this.littleEndian = one === 1;
    this.sizeBytes = sizeBytes;
  }

  protected override where(): string {
    return ` (at byte ${this.offset})`;
  }

  private take(count: number): number {
    if (this.offset + count > this.bytes.length) this.truncated();
    this.offset += count;
    return this.offset - count;
  }
}
