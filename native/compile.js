// Compiles C++ to WebAssembly with Debian's Emscripten, Eigen and Spectra.
import { execFile, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const root = fileURLToPath(new URL('..', import.meta.url));
const eigen = '/usr/include/eigen3';
const spectra = '/usr/include/Spectra';
const flags = [
  '-O3',
  '-std=c++17',
  '-DNDEBUG',
  '-msimd128',
  '-fno-exceptions',
  '-fno-rtti',
  '-Wall',
  '-isystem',
  eigen,
];
/** The eigensolver spends its time in the factor, and every run loads its code. */
const forSpectra = ['-Os', '-isystem', spectra];
const run = (args) => promisify(execFile)('em++', args, { cwd: root });

/** What to tell someone who lacks the tools, or undefined. */
export function missingTools() {
  const missing = [];
  if (spawnSync('em++', ['--version']).status !== 0) missing.push('emscripten');
  if (!existsSync(eigen)) missing.push('libeigen3-dev');
  if (!existsSync(spectra)) missing.push('libspectra-dev');
  return missing.length > 0 ? `On Debian 12, run: apt-get install ${missing.join(' ')}` : undefined;
}

function textWithHeaders(file) {
  const text = readFileSync(join(root, file), 'utf8');
  const headers = [...text.matchAll(/^#include "(.+)"/gm)].map(([, header]) => join(dirname(file), header));
  return text + headers.map(textWithHeaders).join('');
}

async function compileObject(source, common) {
  const options = source.includes('lanczos') ? [...common, ...forSpectra] : common;
  const hash = createHash('sha256').update(options.join(' ') + textWithHeaders(source));
  const object = join(root, 'build', 'objects', `${hash.digest('hex').slice(0, 24)}.o`);
  if (!existsSync(object)) {
    mkdirSync(dirname(object), { recursive: true });
    const { stderr } = await run([...options, '-c', source, '-o', `${object}.part`]);
    process.stderr.write(stderr);
    renameSync(`${object}.part`, object);
  }
  return object;
}

/** Sources are relative to the project. Objects are kept in build/, by the hash of what made them. */
export async function compile(sources, output, { compileFlags = [], linkFlags = [] } = {}) {
  const objects = [];
  const waiting = [...sources.entries()];
  const work = async () => {
    for (let next; (next = waiting.shift());)
      objects[next[0]] = await compileObject(next[1], [...flags, ...compileFlags]);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  mkdirSync(dirname(output), { recursive: true });
  const standalone = ['-sSTANDALONE_WASM', '--no-entry', '-sALLOW_MEMORY_GROWTH', '-sMAXIMUM_MEMORY=4GB'];
  await run(['-O3', '-msimd128', '-fno-exceptions', ...standalone, ...linkFlags, ...objects, '-o', output]);
  chmodSync(output, 0o644);
}
