import { sanitize } from '../results/log.js';

let hasStatus = false;

/** On a terminal, a line that stands until the next one of any kind replaces it. An empty one only clears. */
export function showStatus(text = ''): void {
  if (text === '' ? !hasStatus : !process.stderr.isTTY) return;
  const { stderr } = process;
  stderr.write(`\r${sanitize(text).slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
  hasStatus = text !== '';
}

/** One line on standard output. */
export function print(line = ''): void {
  showStatus();
  process.stdout.write(`${sanitize(line)}\n`);
}

/** One line on standard error. */
export function log(line = ''): void {
  showStatus();
  process.stderr.write(`${sanitize(line)}\n`);
}

export function printJson(value: object): void {
  print(JSON.stringify(value));
}

/** Lines with aligned columns. A row may be shorter than the others, and its last cell widens nothing. */
export function formatTable(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map(sanitize));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [column, cell] of row.slice(0, -1).entries()) {
      widths[column] = Math.max(widths[column] ?? 0, cell.length);
    }
  }
  return cells.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

export function printTable(rows: readonly (readonly string[])[]): void {
  for (const line of formatTable(rows)) print(line);
}

export { sanitize, scientific } from '../results/log.js';

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
