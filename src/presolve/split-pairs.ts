import { leadingColumns, sliceColumns, transpose } from '../algebra/sparse.js';
import { agree, groupByHash, hashColumns, multipleOf } from './draft/multiples.js';
import { selectColumns } from './draft/select.js';
import { type Draft, indicesWhere, linearCount, type Step } from './draft/step.js';

/** Column `minus`, with its cost, is `factor` times column `plus`, for a factor in [−1, 0). */
interface Pair {
  readonly plus: number;
  readonly minus: number;
  readonly factor: number;
}

/** Merges two nonnegative variables that only occur as a difference. Apart, they grow without bound. */
export function splitPairs(form: Draft): Step | undefined {
  const pairs = findPairs(form);
  if (pairs.length === 0) return undefined;
  const { free, nonnegative } = form.cones;
  const linear = linearCount(form);
  const paired = new Set(pairs.flatMap(({ plus, minus }) => [plus, minus]));
  const others = indicesWhere(linear, (j) => !paired.has(j));
  const sources = Int32Array.from([...pairs.map(({ plus }) => plus), ...others]);
  const cones = { ...form.cones, free: free + pairs.length, nonnegative: nonnegative - 2 * pairs.length };
  const selection = selectColumns(form, linear, sources, cones);
  return {
    form: selection.form,
    found: ['split free variables', pairs.length],
    apply(point) {
      for (const { plus, minus, factor } of pairs) {
        point.x[plus] += factor * point.x[minus];
        point.s[plus] = 0;
      }
      return selection.apply(point);
    },
    undo(reduced, ray) {
      const point = selection.undo(reduced, ray);
      for (const { plus, minus, factor } of pairs) {
        point.x[minus] = Math.max(0, point.x[plus] / factor);
        point.x[plus] = Math.max(0, point.x[plus]);
      }
      return point;
    },
  };
}

function findPairs(form: Draft): Pair[] {
  const { c, cones } = form;
  const linear = linearCount(form);
  const A = leadingColumns(form.A, linear);
  const likenesses = hashColumns(A, cones.free, c.subarray(0, linear));
  const { leads } = likenesses;
  const opposed = groupByHash(likenesses).flatMap((group) => {
    const sides = [1, -1].map((sign) => group.find((j) => sign * leads[j] > 0)).filter((j) => j !== undefined);
    return sides.length === 2 ? [sides.sort((j, k) => Math.abs(leads[k]) - Math.abs(leads[j]))] : [];
  });
  if (opposed.length === 0) return [];
  const columns = transpose(sliceColumns(A, 0, linear));
  return opposed.flatMap(([plus, minus]) => {
    const factor = multipleOf(columns, plus, minus);
    return factor !== undefined && agree(c[minus], factor * c[plus]) ? [{ plus, minus, factor }] : [];
  });
}
