// Builds the browser app: node scripts/build-demo.mjs [OUTDIR]
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const outdir = resolve(process.argv[2] ?? join(root, 'dist/demo'));

// Only this folder has hashed names that go stale. The rest is overwritten.
rmSync(join(outdir, 'assets'), { recursive: true, force: true });

const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: { page: 'demo/page/main.ts', worker: 'demo/worker/main.ts', style: 'demo/styles/main.css' },
  outdir,
  alias: { selfreg: './src/index.ts' },
  bundle: true,
  splitting: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  charset: 'utf8',
  chunkNames: 'assets/[name]-[hash]',
  assetNames: 'assets/[name]-[hash]',
  loader: { '.woff2': 'file' },
  metafile: true,
  logLevel: 'warning',
});

cpSync(join(root, 'demo/public'), outdir, { recursive: true });

const packages = Object.keys(metafile.inputs).flatMap(
  (path) => path.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? [],
);
const licences = ['.', ...new Set(packages)].map((folder) => {
  const read = (file) => readFileSync(resolve(root, folder, file), 'utf8');
  return `${JSON.parse(read('package.json')).name}\n\n${read('LICENSE')}`;
});
writeFileSync(join(outdir, 'licences.txt'), licences.join(`\n${'-'.repeat(80)}\n\n`));
