import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { root } from './tools.mjs';

async function files(options) {
  const { build } = await import('esbuild');
  const { outputFiles } = await build({
    absWorkingDir: root,
    bundle: true,
    platform: 'node',
    format: 'esm',
    target: 'es2022',
    external: ['koffi', 'webgpu'],
    outdir: 'dist',
    write: false,
    // The commands keep their names, for stack traces and profiles.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 160,
    ...options,
  }).catch(() => process.exit(1)); // esbuild has said why.
  return outputFiles.map(({ path, text }) => ({ path: relative(root, path).replaceAll(sep, '/'), text }));
}

/** Back ends, readers and presolve become chunks that load when they are first used. */
async function library(options) {
  const parts = await files({
    entryPoints: ['src/index.ts'],
    splitting: true,
    chunkNames: '[name]-[hash]',
    minifyIdentifiers: true,
    ...options,
  });
  const isEntry = ({ path }) => Number(path.endsWith('/index.js'));
  return parts.sort((a, b) => isEntry(a) - isEntry(b));
}

/** One script for both commands, and a launcher for each. The script is an ASCII function, for src/cli/entry/launch.ts. */
async function commands() {
  const licence = readFileSync(join(root, 'node_modules/commander/LICENSE'), 'utf8');
  const [script] = await files({
    entryPoints: ['src/cli/entry/commands.ts'],
    format: 'cjs',
    define: { 'import.meta.url': 'moduleUrl' },
    banner: { js: '(function (module, require, importModule, moduleUrl) {"use strict";' },
    footer: { js: `})\n/* This file includes commander, under these terms.\n\n${licence}*/` },
  });
  const text = script.text.replaceAll(/\bimport\((?=\s*")/g, 'importModule(');
  const name = `commands-${createHash('sha256').update(text).digest('hex').slice(0, 16)}.cjs`;
  const launcher = (command) =>
    files({
      entryPoints: { [command]: 'src/cli/entry/launch.ts' },
      define: { COMMAND: JSON.stringify(command), BUNDLE: JSON.stringify(name) },
    });
  return [{ path: `dist/${name}`, text }, ...(await launcher('cli')), ...(await launcher('csdp'))];
}

/** The bundles as { path, text }. What an entry point loads is named by its content, and comes before it. */
export async function bundle() {
  const browser = { platform: 'browser', outdir: 'dist/browser' };
  return (await Promise.all([commands(), library(), library(browser)])).flat();
}
