import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { root, scratch } from './command.js';

const cycle = (n: number): number[][] => Array.from({ length: n }, (_, i) => [i + 1, ((i + 1) % n) + 1]);

export const cycleGraph = (n: number): string =>
  [[n, n], ...cycle(n).map((edge) => [...edge, 1])].map((line) => `${line.join(' ')}\n`).join('');

/** The max-cut relaxation of a cycle, in SDPA's sparse format. */
export function cycleRelaxation(n: number): string {
  const lines = [`${n}`, '1', `${n}`, Array(n).fill(1).join(' ')];
  for (const [i, j] of cycle(n)) {
    lines.push(`0 1 ${i} ${i} 0.5`, `0 1 ${Math.min(i, j)} ${Math.max(i, j)} -0.25`, `${i} 1 ${i} ${i} 1`);
  }
  return `${lines.join('\n')}\n`;
}

/** Its optimal value for odd n. */
export const cycleBound = (n: number): number => (n / 2) * (1 + Math.cos(Math.PI / n));

export const SAMPLE_ORDER = 13;

export const caseFile = (name: string): string => join(root, 'test/fixtures/cases', name);

/** A scratch folder with the files that the manual's commands name. */
export function sampleFolder(): string {
  const folder = scratch();
  const write = (name: string, contents: string | Uint8Array) => writeFileSync(join(folder, name), contents);
  write('problem.dat-s', cycleRelaxation(SAMPLE_ORDER));
  write('problem.dat-s.gz', gzipSync(cycleRelaxation(SAMPLE_ORDER)));
  write('graph.txt', cycleGraph(5));
  const copies = { 'model.mps': 'ranges-and-bounds.mps', 'model.cbf': 'rotated.cbf', 'integer.cbf': 'integer.cbf' };
  for (const [name, source] of Object.entries(copies)) cpSync(caseFile(source), join(folder, name));
  return folder;
}
