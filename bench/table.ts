/** Prints a Markdown table. Fractions are shown to three significant digits. */
export function printTable(header: string[], rows: (string | number)[][]): void {
  const lines = [header, ...rows].map((row) => header.map((_, column) => format(row[column] ?? '')));
  const widths = header.map((_, column) => Math.max(3, ...lines.map((line) => line[column].length)));
  const rule = widths.map((width) => '-'.repeat(width));
  for (const line of [lines[0], rule, ...lines.slice(1)]) {
    console.log(`| ${line.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`);
  }
  console.log();
}

function format(cell: string | number): string {
  if (typeof cell === 'string') return cell.replaceAll('|', '\\|');
  if (Number.isNaN(cell)) return '-';
  if (Number.isInteger(cell) || Math.abs(cell) >= 100) return cell.toFixed(0);
  return Math.abs(cell) < 1e-3 ? cell.toExponential(1) : cell.toPrecision(3);
}
