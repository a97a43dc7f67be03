import { FAMILIES, warmAndCold } from '../../test/solver/nearby.js';
import { printTable } from '../table.js';

export const description = 'Iterations from a warm start and from cold, after a change of 1% in b [PROBLEMS]';

export async function run([count = '50']: string[]): Promise<void> {
  const seeds = Array.from({ length: Number(count) }, (_, k) => k + 1);
  const rows: (string | number)[][] = [];
  for (const family of Object.keys(FAMILIES)) {
    const { warm, cold } = await warmAndCold(family, seeds);
    rows.push([family, cold, warm, (warm / cold).toFixed(2)]);
  }
  printTable(['Family', 'Cold', 'Warm', 'Ratio'], rows);
}
