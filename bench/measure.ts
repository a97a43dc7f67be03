import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
export const geometricMean = (values: number[]): number => Math.exp(mean(values.map(Math.log)));

/** A positive whole number from the command line. */
export function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`expected a positive whole number, not "${text}"`);
  return Number(text);
}

/** The command that starts the built command line. */
export function selfreg(): string[] {
  const root = new URL('../', import.meta.url);
  const { bin } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'));
  const path = fileURLToPath(new URL(bin.selfreg, root));
  if (!existsSync(path)) throw new Error('run `npm run build` first');
  return [process.execPath, path];
}

export async function inTemporaryFolder(work: (folder: string) => Promise<void>): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'selfreg-bench-'));
  try {
    await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export interface Finished {
  seconds: number;
  status: number | null;
  stdout: string;
  stderr: string;
}

/** Runs a whole process against the wall clock. */
export function timeProcess(
  [program, ...args]: string[],
  options: { cwd?: string; env?: NodeJS.ProcessEnv },
): Finished {
  const start = performance.now();
  const { error, status, stdout, stderr } = spawnSync(program, args, {
    ...options,
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  if (error) throw error;
  return { seconds: (performance.now() - start) / 1000, status, stdout, stderr };
}
