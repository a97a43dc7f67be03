#!/usr/bin/env node
/**
 * What dist/cli.js and dist/csdp.js are built from. Loading and compiling the solver takes longer than a small solve,
 * so the commands are one script, whose bytecode is kept in the user's cache folder after the first answer.
 */
import { createRequire } from 'node:module';
import { cacheFile, writeCacheFile } from '../../platform/node/cache.js';
import type { commands } from './commands.js';

/** Set by the build. The bundle is named after its content, which V8 does not check. */
declare const COMMAND: keyof typeof commands;
declare const BUNDLE: string;

// Importing these instead would load their streams and promises too.
const require = createRequire(import.meta.url);
const fs: typeof import('node:fs') = require('node:fs');
const { Script }: typeof import('node:vm') = require('node:vm');

/** The cache only saves time, so nothing that goes wrong with it is an error. */
function withCache<T>(use: (file: string) => T): T | undefined {
  try {
    if (process.env.NODE_DISABLE_COMPILE_CACHE) return undefined;
    return use(cacheFile(`${COMMAND}-${process.version}-${process.arch}.bytecode`));
  } catch {
    return undefined;
  }
}

/**
 * V8 trusts bytecode, so it is taken only from this user's own file, made from this bundle, and undamaged.
 * The file holds it twice, since comparing is quicker than any checksum in code that has not warmed up.
 */
function readCache(file: string): Buffer | undefined {
  if (process.getuid && fs.statSync(file).uid !== process.getuid()) return undefined;
  const bytes = fs.readFileSync(file);
  const copy = bytes.subarray(bytes.length / 2);
  const intact = copy.equals(bytes.subarray(0, copy.length)) && copy.toString('latin1', 0, BUNDLE.length) === BUNDLE;
  return intact ? copy.subarray(BUNDLE.length) : undefined;
}

function writeCache(file: string, bytecode: Buffer): void {
  const label = Buffer.from(BUNDLE);
  writeCacheFile(file, Buffer.concat([label, bytecode, label, bytecode]));
}

const cachedData = withCache(readCache);
const url = new URL(BUNDLE, import.meta.url);
const script = new Script(fs.readFileSync(url, 'latin1'), { filename: url.href, cachedData });

// Only a command that reached an answer sets the code to 0, and by then the solver's functions are compiled.
process.on('exit', () => {
  const stale = !cachedData || script.cachedDataRejected;
  if (stale && process.exitCode === 0) withCache((file) => writeCache(file, script.createCachedData()));
});

const bundle = { exports: {} as { commands: typeof commands } };
script.runInThisContext()(bundle, require, (name: string) => import(name), url.href);
await bundle.exports.commands[COMMAND]();
