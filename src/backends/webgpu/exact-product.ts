/** Products of doubles by residues: split both operands, multiply plane by plane, and recombine. */
import { DOUBLE } from '../backend.js';
import { SOFT } from './budget.js';
import { groupsFor, kernel } from './kernel.js';
import { moduliCount, moduliTable } from './moduli.js';
import { DEPTH, type Operands, type Product, parts } from './product-shape.js';
import type { Queue } from './queue.js';
import { Splitter, scratchLoad, stripsIn } from './split.js';
import type { Variant } from './variants.js';
import { F32 } from './view.js';

export function multiplyByResidues(queue: Queue, operands: Operands, product: Product): void {
  const { fetch, terms } = queue.variant;
  const planes = moduliCount(terms, Math.min(product.bits ?? DOUBLE, DOUBLE), Math.min(operands.a.columns, DEPTH));
  const moduli = queue.memory.uniform(`moduli ${terms} ${planes}`, () => moduliTable(terms, planes));
  const splitter = new Splitter(queue, {
    kernel: kernel(['soft-float', 'moduli', `terms-${terms}`, 'split', 'split-residues']),
    planes,
    termsPerStep: terms === 'int8' ? 16 : 4,
    tables: [moduli],
  });
  const multiply = kernel([
    'plain-float',
    'moduli',
    'product-shape',
    `terms-${terms}`,
    'tile-product',
    `fetch-${fetch}`,
  ]);
  const recombine = kernel(['soft-float', 'moduli', 'product-shape', 'recombine']);
  const sumCount = ([batch, m, n]: readonly number[]): number => batch * planes * stripsIn(m) * stripsIn(n) * 64;
  const loads = (size: readonly number[]): number[] => [
    ...splitter.loads(size),
    scratchLoad(queue, F32 * sumCount(size)),
  ];

  for (const part of parts(queue, operands, product, loads)) {
    const { out, shape } = part;
    const split = splitter.split(part);
    const sums = queue.memory.reserve('sums', F32 * sumCount(out.size));
    const counts = [stripsIn(out.rows), stripsIn(out.columns)];
    queue.dispatch(
      multiply,
      productGroups(fetch, out.batch * planes, counts),
      [sums, split.planes, moduli],
      [...shape, ...counts, ...split.strips, ...split.firstPlanes, split.steps],
      { work: sumCount(out.size) * part.a.columns },
    );
    queue.dispatch(
      recombine,
      groupsFor(out.batch * out.rows * 2 * counts[1]),
      [out, split.scales, sums, moduli],
      [...shape, ...counts, ...split.firstScales, ...split.strips],
      { work: 4 * SOFT * out.length },
    );
  }
}

function productGroups(fetch: Variant['fetch'], planes: number, [down, across]: number[]): number {
  if (fetch === 'workgroup') return planes * stripsIn(down) * stripsIn(across);
  return groupsFor(planes * across * (fetch === 'subgroup' ? 4 * Math.ceil(down / 4) : down));
}
