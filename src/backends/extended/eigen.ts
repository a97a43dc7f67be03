/** The symmetric eigenproblem: Householder reflections to tridiagonal form, then implicit QR steps. */
import { add, divide, negate, ONE, rescale, sqrt, subtract, times, type Wide, wide, ZERO } from './double-double.js';
import { addMultiple, addProduct, dot, get, type Pairs, put, range, tabulate, zeros } from './pairs.js';

/** Beside a matrix whose largest entry is about 1, anything smaller is lost in rounding. */
const NEGLIGIBLE = 2 ** -108;
/** Wilkinson's shift converges cubically, so this many steps for each eigenvalue are never needed. */
const MAX_STEPS = 40;

interface Tridiagonal {
  readonly diagonal: Wide[];
  /** Entry i couples i and i + 1. */
  readonly beside: Wide[];
}

/** The eigenvalues of the n×n matrix a. If `vectors` is given, its rows become the eigenvectors. */
export function eigenvalues(a: Pairs, n: number, vectors?: Pairs): Wide[] {
  const largest = a.reduce((most, part) => Math.max(most, Math.abs(part)), 0);
  if (!Number.isFinite(largest)) {
    vectors?.fill(Number.NaN);
    return new Array(n).fill(wide(Number.NaN));
  }
  // Squares of the scaled entries neither overflow nor vanish.
  const unit = 2 ** Math.max(-1022, Math.floor(Math.log2(largest)));
  const scaled = a.map((part) => part / unit);
  if (vectors) tabulate(vectors, (at) => (at % (n + 1) === 0 ? ONE : ZERO));
  const t = tridiagonalize(scaled, n, vectors);
  for (let last = n - 1; last > 0; last--) {
    for (let step = 0; step < MAX_STEPS && Math.abs(t.beside[last - 1].hi) > NEGLIGIBLE; step++) {
      let first = last - 1;
      while (first > 0 && Math.abs(t.beside[first - 1].hi) > NEGLIGIBLE) first--;
      chaseBulge(t, first, last, vectors);
    }
  }
  return t.diagonal.map((value) => rescale(value, unit));
}

/** Destroys a, and applies each reflection I − u uᵀ to the rows of `vectors` too. */
function tridiagonalize(a: Pairs, n: number, vectors?: Pairs): Tridiagonal {
  const beside: Wide[] = [];
  for (let k = 1; k < n; k++) {
    const size = n - k;
    const row = (i: number): Pairs => range(a, (k + i) * n + k, size);
    const u = row(-1);
    const lead = get(u, 0);
    const length = sqrt(dot(u, u));
    if (size === 1 || length.hi <= NEGLIGIBLE) {
      beside.push(lead);
      continue;
    }
    const signed = lead.hi < 0 ? negate(length) : length;
    beside.push(negate(signed));
    put(u, 0, add(lead, signed));
    const norm = sqrt(times(signed, get(u, 0)));
    tabulate(u, (i) => divide(get(u, i), norm));

    // The trailing block loses u wᵀ + w uᵀ, where w = a u − (uᵀ a u / 2) u.
    const w = tabulate(zeros(size), (i) => dot(row(i), u));
    addMultiple(w, rescale(dot(u, w), -0.5), u);
    for (let i = 0; i < size; i++) {
      addMultiple(row(i), negate(get(u, i)), w);
      addMultiple(row(i), negate(get(w, i)), u);
    }
    if (vectors) reflectRows(range(vectors, k * n, size * n), size, n, u);
  }
  return { diagonal: Array.from({ length: n }, (_, i) => get(a, i * n + i)), beside };
}

function reflectRows(matrix: Pairs, rows: number, n: number, u: Pairs): void {
  const mixed = zeros(n);
  for (let i = 0; i < rows; i++) addMultiple(mixed, get(u, i), range(matrix, i * n, n));
  for (let i = 0; i < rows; i++) addMultiple(range(matrix, i * n, n), negate(get(u, i)), mixed);
}

/** One QR step with Wilkinson's shift on the unreduced part from `first` to `last`. */
function chaseBulge({ diagonal: d, beside: e }: Tridiagonal, first: number, last: number, vectors?: Pairs): void {
  const half = subtract(d[last - 1], d[last]).hi / 2;
  const corner = e[last - 1].hi;
  const shift = subtract(d[last], wide(corner ** 2 / (half + (half < 0 ? -1 : 1) * Math.hypot(half, corner))));
  let kept = subtract(d[first], shift);
  let bulge = e[first];
  for (let k = first; k < last; k++) {
    const length = sqrt(add(times(kept, kept), times(bulge, bulge)));
    const cos = length.hi === 0 ? ONE : divide(kept, length);
    const sin = length.hi === 0 ? ZERO : divide(bulge, length);
    if (k > first) e[k - 1] = length;
    const mixed = add(times(sin, subtract(d[k + 1], d[k])), rescale(times(cos, e[k]), 2));
    const moved = times(sin, mixed);
    d[k] = add(d[k], moved);
    d[k + 1] = subtract(d[k + 1], moved);
    e[k] = kept = subtract(times(cos, mixed), e[k]);
    if (k + 1 < last) {
      bulge = times(sin, e[k + 1]);
      e[k + 1] = times(cos, e[k + 1]);
    }
    if (vectors) rotateRows(vectors, d.length, k, cos, sin);
  }
}

const rotation = zeros(3);
const rotated = zeros(2);

/** Rows k and k + 1 are multiplied by [cos sin; −sin cos]. */
function rotateRows(matrix: Pairs, n: number, k: number, cos: Wide, sin: Wide): void {
  put(rotation, 0, cos);
  put(rotation, 1, sin);
  put(rotation, 2, negate(sin));
  for (let upper = k * n, lower = upper + n; upper < (k + 1) * n; upper++, lower++) {
    rotated[0] = rotated[1] = rotated[2] = rotated[3] = 0;
    addProduct(rotated, 0, rotation, 0, matrix, upper);
    addProduct(rotated, 0, rotation, 1, matrix, lower);
    addProduct(rotated, 1, rotation, 2, matrix, upper);
    addProduct(rotated, 1, rotation, 0, matrix, lower);
    put(matrix, upper, get(rotated, 0));
    put(matrix, lower, get(rotated, 1));
  }
}
