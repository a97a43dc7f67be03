// The eigenvalues of diag(poles) + z zᵀ are the roots of f(λ) = 1 + Σ z[i]² / (poles[i] − λ): one after each pole.

import { List, sumLanes } from '../simd';

const MAX_STEPS: i32 = 200;

/** What `sumTerms` found: Σ z² / (pole − λ), and its derivative. */
let termSum: f64 = 0;
let termSlope: f64 = 0;

/**
 * Finds root j, given k rising poles and the squares of z. Returns it, and leaves poles[i] − root in `gaps`, each to
 * nearly full relative accuracy because the root is sought as an offset from its nearest pole.
 */
export function secularRoot(k: i32, j: i32, poles: List<f64>, squares: List<f64>, gaps: List<f64>): f64 {
  const outermost = j === k - 1;
  let origin = poles[j];
  let low: f64 = 0;
  let high: f64 = 0;
  if (outermost) for (let i = 0; i < k; i++) high += squares[i];
  else high = poles[j + 1] - origin;
  let offset = outermost ? high : high / 2;
  // The model of f keeps two poles, and matches the value and slope of the terms on the side of each.
  const split = outermost ? j : j + 1;
  for (let step = 0; k > 1 && step < MAX_STEPS; step++) {
    sumTerms(split, poles, squares, origin, offset);
    const left = termSum;
    const leftSlope = termSlope;
    sumTerms(k - split, poles.from(split), squares.from(split), origin, offset);
    const f = 1 + left + termSum;
    if (abs(f) <= 2 * f64.EPSILON * (1 + abs(left) + abs(termSum))) break;
    if (step === 0 && !outermost && f < 0) {
      origin = poles[j + 1];
      offset = -offset;
      high = 0;
    }
    if (f < 0) low = offset;
    else high = offset;

    const p = poles[split - 1] - origin - offset;
    const q = poles[split] - origin - offset;
    const a = f - p * leftSlope - q * termSlope;
    const b = (p + q) * f - p * q * (leftSlope + termSlope);
    const c = p * q * f;
    // The step solves a x² − b x + c = 0, in the form that does not cancel.
    const root = (outermost ? -1 : 1) * sqrt(abs(b * b - 4 * a * c));
    const change = b * root > 0 ? (2 * c) / (b + root) : (b - root) / (2 * a);
    if (abs(change) <= f64.EPSILON * abs(offset)) break;
    const next = offset + change > low && offset + change < high ? offset + change : (low + high) / 2;
    if (next === low || next === high) break;
    offset = next;
  }
  for (let i = 0; i < k; i++) gaps[i] = poles[i] - origin - offset;
  return origin + offset;
}

function sumTerms(n: i32, poles: List<f64>, squares: List<f64>, origin: f64, offset: f64): void {
  let sums = f64x2.splat(0);
  let slopes = sums;
  for (let i = 0; i + 1 < n; i += 2) {
    const shifted = f64x2.sub(v128.load(changetype<usize>(poles.from(i))), f64x2.splat(origin));
    const inverses = f64x2.div(f64x2.splat(1), f64x2.sub(shifted, f64x2.splat(offset)));
    const terms = f64x2.mul(v128.load(changetype<usize>(squares.from(i))), inverses);
    sums = f64x2.add(sums, terms);
    slopes = f64x2.add(slopes, f64x2.mul(terms, inverses));
  }
  termSum = sumLanes<f64>(sums);
  termSlope = sumLanes<f64>(slopes);
  if (n & 1) {
    const inverse = 1 / (poles[n - 1] - origin - offset);
    termSum += squares[n - 1] * inverse;
    termSlope += squares[n - 1] * inverse * inverse;
  }
}
