import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CATALOGUE } from '../catalogue.ts';
import { InputError } from '../errors.ts';
import { MAX_FILE_BYTES } from '../formats/text.ts';
import { readProblem, variantsOf, type ReadOptions } from '../problem/read.ts';
import { nearest } from '../problem/suggest.ts';
import type { Problem } from '../problem/types.ts';

export const packageFolder = fileURLToPath(new URL('../..', import.meta.url));

export function packageVersion(): string {
  return JSON.parse(readFileSync(join(packageFolder, 'package.json'), 'utf8')).version;
}

const CAUSES: Record<string, [cause: string, remedy: string]> = {
  EACCES: ['permission is denied', 'Change its permissions, or use another folder.'],
  EPERM: ['permission is denied', 'Close any program that has it open, or use another folder.'],
  EROFS: ['the disk is read-only', 'Use another folder.'],
  ENOSPC: ['the disk is full', 'Free some space. A run goes on from its checkpoint with --resume.'],
  EDQUOT: ['the disk quota is used up', 'Free some space. A run goes on from its checkpoint with --resume.'],
  EFBIG: ['it is larger than this system allows', 'Raise the limit. A run goes on from its checkpoint with --resume.'],
  EEXIST: ['a file is in the way', 'Choose another name.'],
  ENOTDIR: ['a part of its path is not a folder', 'Check the path.'],
  EISDIR: ['it is a folder', 'Name a file.'],
};

/** Runs `action`, and turns what the system refuses into plain words. */
export function onDisk<T>(verb: 'read' | 'write', path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code, syscall, message } = error as NodeJS.ErrnoException;
    if (!code || (!syscall && code !== 'ERR_INVALID_ARG_VALUE')) throw error;
    const [cause, remedy] = CAUSES[code] ?? [message, 'Check the path and the disk.'];
    throw new InputError(`cannot ${verb} ${path}: ${cause}`, remedy);
  }
}

export function readBytes(path: string): Uint8Array {
  return onDisk('read', path, () => {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) {
      const folder = dirname(path);
      const guess = nearest(basename(path), existsSync(folder) ? readdirSync(folder) : []);
      throw new InputError(`there is no file ${path}`, guess ? `Did you mean ${guess}?` : 'Check its name and folder.');
    }
    if (!stats.isFile()) throw new InputError(`${path} is not an ordinary file`, 'Name a file.');
    if (stats.size > MAX_FILE_BYTES) {
      throw new InputError(`${path} is larger than ${MAX_FILE_BYTES / 2 ** 20} MB`, 'Use a smaller model.');
    }
    return readFileSync(path);
  });
}

/** A file's name without its folder and extension. */
export const stemOf = (file: string): string => basename(file, extname(file));

/** One way to run one problem file. */
export interface Case {
  file: string;
  variant?: string;
  overrides?: Record<string, unknown>;
}

export interface LoadedCase {
  problem: Problem;
  source: Uint8Array;
  options: ReadOptions;
  /** The files that it names, by their paths as written. */
  files: Map<string, Uint8Array>;
}

export function loadCase({ file, variant, overrides }: Case): LoadedCase {
  const source = readBytes(file);
  const files = new Map<string, Uint8Array>();
  const readFile = (written: string): Uint8Array => {
    // A path may have been typed on Windows, or with accents composed as another system does.
    const spellings = [written, written.replaceAll('\\', '/')].flatMap((path) => [
      path,
      path.normalize('NFC'),
      path.normalize('NFD'),
    ]);
    const paths = spellings.map((path) => resolve(dirname(file), path));
    const bytes = files.get(written) ?? readBytes(paths.find((path) => existsSync(path)) ?? paths[0]);
    files.set(written, bytes);
    return bytes;
  };
  const options = { file, variant, overrides, ...CATALOGUE, readFile };
  return { problem: readProblem(source, options), source, options, files };
}

/** The file as it is, and then each of its variants. */
export function casesOf(file: string): Case[] {
  const variants = variantsOf(readBytes(file), { file, ...CATALOGUE });
  return [{ file }, ...variants.map((variant) => ({ file, variant }))];
}

/** The problem files in a folder and below it, in order of their paths. */
export function problemsIn(folder: string): string[] {
  const entries = onDisk('read', folder, () => readdirSync(folder, { withFileTypes: true }));
  return entries
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return problemsIn(path);
      if (/\.ya?ml$/i.test(path)) return [path];
      return /\.json$/i.test(path) && !/^(summary|package(-lock)?|.*\.schema)\.json$/.test(entry.name) ? [path] : [];
    });
}
