#!/usr/bin/env node
/**
 * What dist/cli.js and dist/csdp.js are built from. Loading and compiling the solver takes longer than a small solve,
 * so the commands are one script, whose bytecode is kept in the user's cache folder after the first answer.
 */
import { createRequire } from 'node:module';
import type { commands } from './commands.js';

/** Set by the build. The bundle is named after its content, which V8 does not check. */
declare const COMMAND: keyof typeof commands;
declare const BUNDLE: string;

// Importing these instead would load their streams and promises too.
const require = createRequire(import.meta.url);
const fs: typeof import('node:fs') = require('node:fs');
const { homedir }: typeof import('node:os') = require('node:os');
const { dirname, join }: typeof import('node:path') = require('node:path');
const { Script }: typeof import('node:vm') = require('node:vm');

function cacheFile(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const folder = XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), '.cache');
  return join(folder, 'selfreg', `${COMMAND}-${process.version}-${process.arch}.bytecode`);
}

/** The cache only saves time, so nothing that goes wrong with it is an error. */
function withCache<T>(use: (file: string) => T): T | undefined {
  try {
    return process.env.NODE_DISABLE_COMPILE_CACHE ? undefined : use(cacheFile());
  } catch {
    return undefined;
  }
}

/** V8 trusts bytecode, so it is taken only from this user's own file, undamaged, and made from this bundle. */
function readCache(file: string): Buffer | undefined {
  if (process.getuid && fs.statSync(file).uid !== process.getuid()) return undefined;
  const bytes = fs.readFileSync(file);
  const end = bytes.indexOf('\n') + 1;
  return bytes.toString('utf8', 0, end) === label(bytes.subarray(end)) ? bytes.subarray(end) : undefined;
}

function label(bytecode: Buffer): string {
  const view = new DataView(bytecode.buffer, bytecode.byteOffset);
  let sum = 0;
  for (let at = 0, end = bytecode.length - 4; at <= end; at += 4) sum = (Math.imul(sum, 31) + view.getInt32(at)) | 0;
  return `${BUNDLE} ${bytecode.length} ${sum}\n`;
}

function writeCache(file: string, bytecode: Buffer): void {
  const temporary = `${file}.${process.pid}`;
  fs.mkdirSync(dirname(file), { recursive: true });
  try {
    fs.writeFileSync(temporary, Buffer.concat([Buffer.from(label(bytecode)), bytecode]), { flag: 'wx', mode: 0o600 });
    fs.renameSync(temporary, file);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

const cachedData = withCache(readCache);
const url = new URL(BUNDLE, import.meta.url);
const source = `(function (module, require, importModule, moduleUrl) {${fs.readFileSync(url, 'utf8')}\n})`;
const script = new Script(source, { filename: url.href, cachedData });

// Only a command that reached an answer sets the code to 0, and by then the solver's functions are compiled.
process.on('exit', () => {
  const stale = !cachedData || script.cachedDataRejected;
  if (stale && process.exitCode === 0) withCache((file) => writeCache(file, script.createCachedData()));
});

const bundle = { exports: {} as { commands: typeof commands } };
script.runInThisContext()(bundle, require, (name: string) => import(name), url.href);
await bundle.exports.commands[COMMAND]();
