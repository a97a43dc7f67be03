import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { noAdapterEnv } from './adapters.js';

export const root = fileURLToPath(new URL('../../', import.meta.url));
export const CLI = join(root, 'dist/cli.js');
export const CSDP = join(root, 'dist/csdp.js');

export interface Launch {
  cwd?: string;
  /** Replaces the default, which hides every GPU adapter. */
  env?: Record<string, string>;
  input?: string | Uint8Array;
  /** Milliseconds. The default ends before a test's own limit does. */
  timeout?: number;
  /** Called with the child as soon as it is started. */
  started?: (child: ChildProcess) => void;
}

export interface Finished {
  code: number | null;
  signal: string | null;
  stdout: string;
  stderr: string;
}

/** Runs a program to its end. One that never ends is killed, and shows as SIGKILL. */
export async function launch(command: string, args: string[], options: Launch = {}): Promise<Finished> {
  const { cwd, env = noAdapterEnv, input, timeout = 170_000, started } = options;
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env }, timeout, killSignal: 'SIGKILL' });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (chunk) => {
      output[name] += chunk;
    });
  }
  child.stdin.on('error', () => {}).end(input);
  started?.(child);
  const [code, signal] = await once(child, 'close');
  return { code, signal, ...output };
}

export const selfreg = (args: string[], options?: Launch) => launch(process.execPath, [CLI, ...args], options);

const folders: string[] = [];

/** An empty folder, until `removeScratch` is called. */
export function scratch(): string {
  folders.push(mkdtempSync(join(tmpdir(), 'selfreg-test-')));
  return folders[folders.length - 1];
}

export function removeScratch(): void {
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
}
