// Usage: node native/build.js [FOLDER]. Writes the two modules under FOLDER, by default the project itself.
import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { compile, missingTools, root } from './compile.js';

const advice = missingTools();
if (advice) {
  console.error(`The module cannot be rebuilt without Emscripten, Eigen and Spectra.\n${advice}`);
  process.exit(1);
}

const sources = readdirSync(join(root, 'native'), { recursive: true })
  .filter((file) => file.endsWith('.cpp') && !/^(petsc|reference)/.test(file))
  .map((file) => join('native', file))
  .sort();
const folder = resolve(process.argv[2] ?? root);
const output = join(folder, 'wasm', 'backend.wasm');
const atomics = ['-matomics', '-mbulk-memory'];
try {
  await compile(sources, output, {
    compileFlags: atomics,
    linkFlags: [
      ...atomics,
      '-Wl,--shared-memory,--import-memory,--no-check-features',
      '-sERROR_ON_UNDEFINED_SYMBOLS=0',
      '-sINITIAL_MEMORY=16MB',
      '-sTOTAL_STACK=1MB',
      ...(process.env.PROFILE ? ['--profiling-funcs'] : []),
    ],
  });
  await compile(['native/reference/eigen.cpp'], join(folder, 'tests', 'linear', 'eigen.wasm'));
} catch (error) {
  console.error(error.stderr ?? error.message);
  process.exit(1);
}
console.log(`Built ${output}`);
