/** What the GPU suites share. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from '../src/formats/parse.js';
import type { Problem } from '../src/problem/problem.js';
import { softwareAdapters } from '../test/support/adapters.js';
import { publicFile, reference } from '../test/support/shared.js';

/** `--adapter swiftshader`, `llvmpipe` or `system`, the machine's own. */
export const adapterOption = (...names: string[]) => ({ type: 'string', multiple: true, default: names }) as const;

/** Yields each name while the environment selects that adapter. */
export function* eachAdapter(names: readonly string[]): Generator<string> {
  const original = { ...process.env };
  for (const name of names) {
    const software = softwareAdapters.find((adapter) => adapter.name === name);
    if (!software && name !== 'system') throw new Error(`there is no adapter called ${name}`);
    Object.assign(process.env, software?.env);
    yield name;
    for (const key of Object.keys(software?.env ?? {})) delete process.env[key];
    Object.assign(process.env, original);
  }
}

export const publicProblem = (name: string): Promise<Problem> => parse(readFileSync(publicFile(reference(name).file)));

const LAVAPIPE_FOLDER = '/usr/share/vulkan/icd.d';

/** The environment in which wgpu, under Deno or Firefox, takes Mesa's software Vulkan driver or the machine's own. */
export function wgpuEnvironment(adapter: string): Record<string, string> {
  if (adapter === 'system') return {};
  if (adapter !== 'lavapipe') throw new Error(`the adapter must be lavapipe or system, not ${adapter}`);
  const file = existsSync(LAVAPIPE_FOLDER) && readdirSync(LAVAPIPE_FOLDER).find((name) => name.startsWith('lvp_icd'));
  if (!file) throw new Error('lavapipe is missing: on Debian, install mesa-vulkan-drivers');
  return { VK_ICD_FILENAMES: join(LAVAPIPE_FOLDER, file), XDG_RUNTIME_DIR: process.env.XDG_RUNTIME_DIR ?? tmpdir() };
}
