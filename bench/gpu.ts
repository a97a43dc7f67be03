/** What the GPU suites share. */
import { readFileSync } from 'node:fs';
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
