import { type Launch, launch, removeScratch } from '../test/support/command.js';
import { printTable } from './table.js';

/** The standard output of a program that must succeed. */
export async function output(command: string, args: string[], options?: Launch): Promise<string> {
  const { code, signal, stdout, stderr } = await launch(command, args, { timeout: 20 * 60_000, ...options });
  if (code !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${code ?? signal}:\n${stdout}${stderr}`);
  return stdout;
}

/** A named piece of work that says what it saw, or throws. */
export type Check = [name: string, run: () => Promise<string>];

/** Runs the checks in turn and prints a table. Any failure sets the exit code. */
export async function runChecks(checks: Check[]): Promise<void> {
  const rows: string[][] = [];
  for (const [name, run] of checks) {
    try {
      rows.push([name, 'passed', await run()]);
    } catch (error) {
      console.error(`${name}: ${(error as Error).message}`);
      rows.push([name, 'FAILED', 'see above']);
      process.exitCode = 1;
    }
  }
  removeScratch();
  printTable(['Check', 'Outcome', 'Seen'], rows);
}
