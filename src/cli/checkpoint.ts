import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { InputError } from '../errors.ts';
import type { StepRecord } from '../results/types.ts';
import type { FieldFile } from './field-files.ts';
import { onDisk } from './files.ts';
import type { Fingerprint } from './fingerprint.ts';

/** All that a run needs to go on as if it had never stopped. */
export interface Checkpoint {
  fingerprint: Fingerprint;
  threads: number;
  records: StepRecord[];
  fieldFiles: FieldFile[];
  snapshot: Record<string, Float64Array | Int32Array | Uint8Array>;
  /** Set if it numbers its state, and needs migrating. */
  format1?: true;
}

/*
 * The line "stillpoint checkpoint FORMAT HEADER_BYTES", a JSON header, the bytes of each array that the
 * header lists (little-endian), and the SHA-256 of all that.
 */
const FORMAT = 2;
const DIGEST_BYTES = 32;
const CHUNK_BYTES = 2 ** 26;
const ARRAYS = { Float64Array, Int32Array, Uint8Array };

type Header = Omit<Checkpoint, 'snapshot'> & { arrays: { name: string; type: keyof typeof ARRAYS; length: number }[] };

function* chunksOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Generator<Uint8Array> {
  for (let start = 0; start < byteLength; start += CHUNK_BYTES) {
    yield new Uint8Array(buffer, byteOffset + start, Math.min(CHUNK_BYTES, byteLength - start));
  }
}

export function* encodeCheckpoint({ snapshot, ...rest }: Checkpoint): Generator<Uint8Array> {
  const arrays = Object.entries(snapshot).map(([name, array]) => ({
    name,
    type: array[Symbol.toStringTag],
    length: array.length,
  }));
  const header = Buffer.from(JSON.stringify({ ...rest, arrays } satisfies Header));
  const hash = createHash('sha256');
  for (const part of [
    Buffer.from(`stillpoint checkpoint ${FORMAT} ${header.length}\n`),
    header,
    ...Object.values(snapshot),
  ]) {
    for (const chunk of chunksOf(part)) {
      hash.update(chunk);
      yield chunk;
    }
  }
  yield hash.digest();
}

function decode(descriptor: number, file: string): Checkpoint {
  const damaged = (cause: string): InputError =>
    new InputError(`the checkpoint is damaged: ${cause}`, 'Put back a copy, or start again without --resume.', {
      file,
    });
  const read = <T extends ArrayBufferView>(array: T, from: number): T => {
    for (const chunk of chunksOf(array)) from += readSync(descriptor, chunk, 0, chunk.length, from);
    return array;
  };
  const opening = /^stillpoint checkpoint (\d+) (?:(\d+)\n)?/.exec(read(Buffer.alloc(64), 0).toString('latin1'));
  if (!opening) throw damaged('it does not begin as a checkpoint does');
  if (![1, FORMAT].includes(Number(opening[1]))) {
    const reason = `the checkpoint has format ${opening[1]}, and this release reads formats 1 and ${FORMAT}`;
    throw new InputError(reason, 'Use the release that wrote it, or start again without --resume.', { file });
  }

  // Nothing in the file is believed until its digest has been checked.
  const end = fstatSync(descriptor).size - DIGEST_BYTES;
  const hash = createHash('sha256');
  for (let from = 0; from < end; from += CHUNK_BYTES)
    hash.update(read(Buffer.alloc(Math.min(CHUNK_BYTES, end - from)), from));
  if (end < 0 || !hash.digest().equals(read(Buffer.alloc(DIGEST_BYTES), end)))
    throw damaged('it is cut short or altered');

  const headerBytes = read(Buffer.alloc(Number(opening[2])), opening[0].length);
  const { arrays, ...header }: Header = JSON.parse(headerBytes.toString());
  let position = opening[0].length + headerBytes.length;
  const snapshot: Checkpoint['snapshot'] = {};
  for (const { name, type, length } of arrays) {
    snapshot[name] = read(new ARRAYS[type](length), position);
    position += snapshot[name].byteLength;
  }
  for (const record of header.records) {
    // JSON has turned the probes that had no value into null.
    record.probes = record.probes.map((value) => value ?? undefined);
    // The first release had only notes.
    record.warnings ??= [];
  }
  if (opening[1] !== '1') return { ...header, snapshot };
  snapshot.stages ??= Float64Array.of(Object.keys(header.fingerprint).filter((part) => /^stage \d/.test(part)).length);
  return { ...header, snapshot, format1: true };
}

export function readCheckpoint(file: string): Checkpoint {
  return onDisk('read', file, () => {
    const descriptor = openSync(file, 'r');
    try {
      return decode(descriptor, file);
    } finally {
      closeSync(descriptor);
    }
  });
}
