import { CLI, CSDP } from '../../test/support/command.js';
import { caseFile } from '../../test/support/sample-files.js';
import { output } from '../checks.js';
import { printTable } from '../table.js';

export const description = 'Whole-process time of a tiny solve, beside that of starting Node [REPEATS]';

const TINY = caseFile('plain.dat-s');

const COMMANDS: [name: string, args: string[]][] = [
  ['node alone', ['--eval', '']],
  ['selfreg --version', [CLI, '--version']],
  ['selfreg solve', [CLI, 'solve', TINY]],
  ['selfreg solve --backend wasm', [CLI, 'solve', TINY, '--backend', 'wasm']],
  ['selfreg-csdp', [CSDP, TINY]],
];

export async function run([repeats = '21']: string[]): Promise<void> {
  const times: number[][] = COMMANDS.map(() => []);
  for (let round = 0; round < Number(repeats); round++) {
    for (const [index, [, args]] of COMMANDS.entries()) {
      const start = performance.now();
      await output(process.execPath, args, { env: {} });
      times[index].push(performance.now() - start);
    }
  }
  const medians = times.map((list) => list.sort((a, b) => a - b)[list.length >> 1]);
  printTable(
    ['Command', 'Median (ms)', 'More than Node (ms)'],
    COMMANDS.map(([name], index) => [name, medians[index], medians[index] - medians[0]]),
  );
}
