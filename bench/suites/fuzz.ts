import { fuzz, targets } from '../../test/formats/fuzz.js';
import { printTable } from '../table.js';

export const description = 'Seeded mutations of each format: [COUNT, 100000 by default] [READER...]';

export async function run([count = '100000', ...readers]: string[]): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const [name, target] of Object.entries(targets())) {
    if (readers.length > 0 && !readers.includes(name)) continue;
    const { accepted, refused } = await fuzz(target, Number(count));
    rows.push([name, accepted, refused, process.resourceUsage().maxRSS / 1024]);
  }
  printTable(['Reader', 'Read', 'Refused', 'Peak MiB so far'], rows);
}
