import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import { runTool, TO_STDERR } from './tools.mjs';

/** Merges with WebGPU's own types where the user has them, and stands in for them elsewhere. */
const GLOBALS = 'declare global {\n    interface GPUDevice {}\n}\n';

const RELATIVE_IMPORT = /(?:from |import\()['"](\.[^'"]+)\.js['"]/g;

/** The declarations that src/index.ts leads to, as { path, text }. */
export function declarations() {
  const folder = mkdtempSync(join(tmpdir(), 'selfreg-types-'));
  try {
    const emit = ['--noEmit', 'false', '--noCheck', '--declaration', '--emitDeclarationOnly'];
    runTool('typescript', 'tsc', [...emit, '--rootDir', '.', '--outDir', folder], TO_STDERR);
    const reached = new Set(['index']);
    const files = [];
    for (const name of reached) {
      const text = readFileSync(join(folder, 'src', `${name}.d.ts`), 'utf8');
      for (const [, path] of text.matchAll(RELATIVE_IMPORT)) reached.add(posix.join(name, '..', path));
      files.push({ path: `dist/types/${name}.d.ts`, text: name === 'index' ? text + GLOBALS : text });
    }
    return files;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
