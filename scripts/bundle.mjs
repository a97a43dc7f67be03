import { relative, sep } from 'node:path';
import { root } from './tools.mjs';

const TARGETS = [
  {
    platform: 'node',
    outdir: 'dist',
    entryPoints: { cli: 'src/cli/main.ts', csdp: 'src/cli/csdp/main.ts', index: 'src/index.ts' },
  },
  { platform: 'browser', outdir: 'dist/browser', entryPoints: { index: 'src/index.ts' } },
];

/** The bundles as { path, text }. Chunks are named by content, and come before the entry points that load them. */
export async function bundle() {
  const { build } = await import('esbuild');
  const results = await Promise.all(
    TARGETS.map((target) =>
      build({
        absWorkingDir: root,
        bundle: true,
        splitting: true,
        format: 'esm',
        target: 'es2022',
        external: ['commander', 'fflate', 'koffi', 'webgpu'],
        chunkNames: '[name].[hash].chunk',
        write: false,
        ...target,
      }),
    ),
  ).catch(() => process.exit(1));
  const files = results
    .flatMap(({ outputFiles }) => outputFiles)
    .map(({ path, text }) => ({ path: relative(root, path).replaceAll(sep, '/'), text }));
  const isEntry = ({ path }) => Number(!path.endsWith('.chunk.js'));
  return files.sort((a, b) => isEntry(a) - isEntry(b));
}
