/** Files that only save time, in the user's cache folder. */
import { createRequire } from 'node:module';

// The launcher runs this first, and importing these would load their streams and promises too.
const require = createRequire(import.meta.url);
const fs: typeof import('node:fs') = require('node:fs');
const { homedir }: typeof import('node:os') = require('node:os');
const { dirname, join }: typeof import('node:path') = require('node:path');

export function cacheFile(name: string): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), '.cache'), 'selfreg', name);
}

/** Node's recursive `mkdir` never returns where an existing folder answers a new name with ENOENT, as /proc does. */
function makeFolder(folder: string): void {
  if (fs.existsSync(folder)) return;
  if (dirname(folder) !== folder) makeFolder(dirname(folder));
  try {
    fs.mkdirSync(folder);
  } catch (error) {
    // Another process may just have made it.
    if (!fs.existsSync(folder)) throw error;
  }
}

/** Replaces a file in one step, so that no reader sees half of it. Throws if it cannot. */
export function writeCacheFile(file: string, contents: string | Uint8Array): void {
  const temporary = `${file}.${process.pid}`;
  makeFolder(dirname(file));
  try {
    fs.writeFileSync(temporary, contents, { flag: 'wx', mode: 0o600 });
    fs.renameSync(temporary, file);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}
