/**
 * Double-double numbers: an unevaluated sum of two doubles, good for about 106 bits (Dekker 1971).
 * JavaScript rounds every operation to nearest and never fuses or reassociates, so the error terms are exact.
 * Splitting overflows above 2^996, and a result that overflows is NaN.
 */

/** hi + lo, where hi is that sum rounded. */
export interface Wide {
  readonly hi: number;
  readonly lo: number;
}

/** Veltkamp's constant 2^27 + 1 cuts a double into two halves whose products are exact. */
const SPLITTER = 134_217_729;

export const wide = (hi: number): Wide => ({ hi, lo: 0 });
export const ZERO = wide(0);
export const ONE = wide(1);

export const negate = (a: Wide): Wide => ({ hi: -a.hi, lo: -a.lo });
/** Exact, for a power of two. */
export const rescale = (a: Wide, power: number): Wide => ({ hi: a.hi * power, lo: a.lo * power });

/** The exact sum of two doubles (Knuth). */
function twoSum(a: number, b: number): Wide {
  const hi = a + b;
  const part = hi - a;
  return { hi, lo: a - (hi - part) + (b - part) };
}

/** The error is relative to the result, whatever cancels. */
export function add(a: Wide, b: Wide): Wide {
  const high = twoSum(a.hi, b.hi);
  const low = twoSum(a.lo, b.lo);
  const sum = twoSum(high.hi, high.lo + low.hi);
  return twoSum(sum.hi, sum.lo + low.lo);
}

export const subtract = (a: Wide, b: Wide): Wide => add(a, negate(b));

/** The leading 26 bits. */
export function head(a: number): number {
  const scaled = SPLITTER * a;
  return scaled - (scaled - a);
}

/** a b − product, exactly, where product is a b rounded. */
export function productError(a: number, b: number, product: number): number {
  const aHead = head(a);
  const bHead = head(b);
  const aTail = a - aHead;
  const bTail = b - bHead;
  return aHead * bHead - product + aHead * bTail + aTail * bHead + aTail * bTail;
}

export function times(a: Wide, b: Wide): Wide {
  const product = a.hi * b.hi;
  return twoSum(product, productError(a.hi, b.hi, product) + (a.hi * b.lo + a.lo * b.hi));
}

/** The quotient of the leading parts, corrected once. */
export function divide(a: Wide, b: Wide): Wide {
  const quotient = a.hi / b.hi;
  const product = quotient * b.hi;
  const remainder = a.hi - product - productError(quotient, b.hi, product) + a.lo - quotient * b.lo;
  return twoSum(quotient, remainder / b.hi);
}

/** The root of the leading part, corrected by one Newton step. */
export function sqrt(a: Wide): Wide {
  if (a.hi === 0) return ZERO;
  const root = Math.sqrt(a.hi);
  const square = root * root;
  return twoSum(root, (a.hi - square - productError(root, root, square) + a.lo) / (2 * root));
}

/** NaN if either is. */
export function lesser(a: Wide, b: Wide): Wide {
  return Number.isNaN(a.hi) || a.hi < b.hi || (a.hi === b.hi && a.lo < b.lo) ? a : b;
}
