// The playground as static files, and a server for them.
import { build } from 'esbuild';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, dirname, extname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const fromRoot = (...path) => join(fileURLToPath(new URL('..', import.meta.url)), ...path);
// Two folders deep, as in the package, since the library looks for its module at ../../wasm.
const SCRIPTS = 'scripts/playground';

function addExamples(site) {
  const paths = readdirSync(fromRoot('examples'), { recursive: true }).map((path) => path.replaceAll(sep, '/'));
  const examples = paths
    .filter((path) => path.endsWith('.yaml'))
    .sort()
    .map((path) => {
      const [folder, text] = [dirname(path), readFileSync(fromRoot('examples', path), 'utf8')];
      const beside = paths.filter((other) => dirname(other) === folder && !['', '.yaml'].includes(extname(other)));
      const files = beside.map((other) => basename(other)).filter((name) => text.includes(name));
      for (const name of files)
        site.set(`examples/${folder}/${name}`, readFileSync(fromRoot('examples', folder, name)));
      return { name: basename(path, '.yaml'), folder, text, files };
    });
  site.set('examples.json', JSON.stringify(examples));
}

/** The content of each file, by its path. */
export async function buildSite() {
  const { outputFiles } = await build({
    entryPoints: ['page.ts', 'worker.ts'].map((name) => fromRoot('playground', name)),
    outdir: SCRIPTS,
    write: false,
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    external: ['node:*', 'module'],
  });
  const site = new Map(outputFiles.map(({ path, contents }) => [`${SCRIPTS}/${basename(path)}`, contents]));
  for (const name of ['index.html', 'style.css']) site.set(name, readFileSync(fromRoot('playground', name)));
  for (const name of ['NOTICE', 'wasm/backend.wasm', 'wasm/worker.js']) site.set(name, readFileSync(fromRoot(name)));
  site.set(`${SCRIPTS}/manifold.wasm`, readFileSync(fromRoot('node_modules/manifold-3d/manifold.wasm')));
  addExamples(site);
  return site;
}

const TYPES = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript', '.wasm': 'application/wasm' };

/** Serves a site from memory, to this machine alone. Port 0 takes any that is free. */
export function serve(site, port) {
  const server = createServer((request, response) => {
    const path = request.url.split('?')[0].slice(1) || 'index.html';
    response.writeHead(site.has(path) ? 200 : 404, {
      'Content-Type': TYPES[extname(path)] ?? 'text/plain; charset=utf-8',
      // Browsers give shared memory only to a page that is isolated.
      'Cross-Origin-Opener-Policy': 'same-origin',
      'Cross-Origin-Embedder-Policy': 'require-corp',
    });
    response.end(site.get(path) ?? 'Not found');
  });
  return new Promise((resolve, reject) =>
    server.once('error', reject).listen(port, '127.0.0.1', () => resolve(server)),
  );
}
