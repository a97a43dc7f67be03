import { writeFile } from 'node:fs/promises';
import { serialize } from '../src/formats/write.js';
import { randomDenseSdp } from '../src/modeling/generators.js';
import { seededRandom } from '../src/random.js';

/**
 * Writes `dense-M-N`, with M dense constraints on a block of order N, or `blocks-M-N`, which is how other programs
 * write such problems: two blocks and then a diagonal one, row by row, with every digit. False for any other name.
 */
export async function writeDense(file: string, name: string): Promise<boolean> {
  const [, family, m, n] = /^(dense|blocks)-(\d+)-(\d+)$/.exec(name) ?? [];
  if (!family) return false;
  await writeFile(file, family === 'dense' ? serialize(randomDenseSdp(+m, +n, 1), 'sdpa') : inBlocks(+m, +n));
  return true;
}

/** The identity is feasible on both sides: each cost is its matrix's trace, and F₀ = −I. */
function* inBlocks(m: number, n: number): Generator<string> {
  const sizes = [n, n >> 1, -n];
  const entries = (matrix: number): [string, number, boolean][] => {
    const random = seededRandom(1e6 * matrix);
    return sizes.flatMap((size, block) =>
      Array.from({ length: Math.abs(size) }, (_, i) =>
        Array.from({ length: size < 0 || matrix === 0 ? 1 : size - i }, (_, k): [string, number, boolean] => [
          `${matrix} ${block + 1} ${i + 1} ${i + k + 1}`,
          matrix === 0 ? -1 : (random() - 0.5) / 3,
          k === 0,
        ]),
      ).flat(),
    );
  };
  const trace = (matrix: number): number => entries(matrix).reduce((sum, [, value, on]) => sum + (on ? value : 0), 0);
  yield `${m}\n${sizes.length}\n${sizes.join(' ')}\n${Array.from({ length: m }, (_, i) => trace(i + 1)).join(' ')}\n`;
  for (let matrix = 0; matrix <= m; matrix++) {
    yield entries(matrix)
      .map(([place, value]) => `${place} ${value.toExponential(16)}\n`)
      .join('');
  }
}
