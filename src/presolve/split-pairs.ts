import { leadingColumns, sliceColumns, transpose } from '../algebra/sparse.js';
import { agree, groupByHash, hashEntry, multipleOf } from './draft/multiples.js';
import { selectColumns } from './draft/select.js';
import { type Draft, indicesWhere, linearCount, type Step } from './draft/step.js';

/** With its length and cost, this many entries tell a column from the others. */
const HASHED = 32;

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
  const leads = new Float64Array(linear);
  const hashes = new Int32Array(linear);
  const lengths = new Int32Array(linear);
  for (let i = 0; i < A.rows; i++) {
    for (let k = A.starts[i]; k < A.starts[i + 1] && A.indices[k] < linear; k++) {
      const j = A.indices[k];
      if (lengths[j]++ >= HASHED) continue;
      leads[j] ||= A.values[k];
      hashes[j] = hashEntry(hashes[j], i, A.values[k] / leads[j]);
    }
  }
  const candidates = indicesWhere(linear, (j) => j >= cones.free && leads[j] !== 0);
  for (const j of candidates) hashes[j] = hashEntry(hashes[j], lengths[j], c[j] === 0 ? 0 : c[j] / leads[j]);

  const opposed = groupByHash(candidates, hashes).flatMap((group) => {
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
