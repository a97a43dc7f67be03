import { compress } from '../../algebra/sparse.js';
import { locator } from '../../problem/blocks.js';
import type { Problem } from '../../problem/problem.js';
import { commentLines, numberLine } from '../text/output.js';

/** Writes a problem that `toSdpaShape` has made. */
export function* writeSdpa({ name, constraints, c, A, b }: Problem, notes: readonly string[]): Iterable<string> {
  yield `${commentLines('*', [name, ...notes])}${c.length}\n${constraints.length}\n`;
  yield* numberLine(constraints.map(({ kind, size }) => (kind === 'semidefinite' ? size : -size)));
  yield* numberLine(c);
  const locate = locator(constraints);
  const entry = (matrix: number, coordinate: number, value: number): string => {
    const [block, i, j] = locate(coordinate);
    return `${matrix} ${block + 1} ${j + 1} ${i + 1} ${value}\n`;
  };
  for (let k = 0; k < b.length; k++) if (b[k] !== 0) yield entry(0, k, -b[k]);
  const { starts, indices, values } = compress(c.length, b.length, { ...A, rows: A.columns, columns: A.rows });
  for (let matrix = 1; matrix <= c.length; matrix++) {
    for (let k = starts[matrix - 1]; k < starts[matrix]; k++) yield entry(matrix, indices[k], values[k]);
  }
}
