import { build } from 'esbuild';

/** The command as the source now stands, two folders below the package as it is in dist. */
export async function setup(): Promise<void> {
  await build({
    entryPoints: ['src/cli/main.ts', 'src/cli/worker.ts'],
    outdir: 'build/command',
    bundle: true,
    format: 'esm',
    platform: 'node',
    external: ['commander', 'manifold-3d', 'yaml'],
  });
}
