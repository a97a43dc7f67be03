import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';

/** The gzipped size of each distinct file of the app that was requested. */
export function compressedSizes(folder: string, requests: string[]): Map<string, number> {
  const paths = requests
    .filter((url) => url.startsWith('http'))
    .map((url) => new URL(url).pathname.slice(1) || 'index.html');
  return new Map(paths.map((path) => [path, gzipSync(readFileSync(join(folder, path))).length]));
}
