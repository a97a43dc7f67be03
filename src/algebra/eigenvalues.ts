interface Tridiagonal {
  diagonal: Float64Array;
  /** Entry i is the square of the one that couples rows i − 1 and i. */
  couplings: Float64Array;
}

/** Householder reflections on the lower triangle, from the last row up. Overwrites `a`. */
function tridiagonalize(a: Float64Array, n: number): Tridiagonal {
  const couplings = new Float64Array(n);
  for (let k = n - 1; k > 0; k--) {
    const v = a.subarray(k * n, k * n + k);
    couplings[k] = v.reduce((sum, entry) => sum + entry * entry, 0);
    if (couplings[k] < Number.EPSILON ** 2) continue;
    const norm = Math.sqrt(couplings[k]);
    const half = couplings[k] + norm * Math.abs(v[k - 1]);
    v[k - 1] += v[k - 1] < 0 ? -norm : norm;
    // With half = vᵀv/2 and p = Av/half, the reflected matrix is A − vwᵀ − wvᵀ for w = p − (vᵀp / 2half) v.
    const w = new Float64Array(k);
    for (let i = 0; i < k; i++) {
      let sum = a[i * n + i] * v[i];
      for (let j = 0; j < i; j++) {
        sum += a[i * n + j] * v[j];
        w[j] += a[i * n + j] * v[i];
      }
      w[i] = sum;
    }
    const along = w.reduce((sum, entry, i) => sum + entry * v[i], 0) / (2 * half);
    for (let i = 0; i < k; i++) {
      w[i] = (w[i] - along * v[i]) / half;
      for (let j = 0; j <= i; j++) a[i * n + j] -= v[i] * w[j] + w[i] * v[j];
    }
  }
  return { diagonal: couplings.map((_, i) => a[i * n + i]), couplings };
}

/** By Sylvester's law of inertia, the number of negative pivots of T − shift·I. */
function countBelow({ diagonal, couplings }: Tridiagonal, shift: number): number {
  let count = 0;
  for (let i = 0, pivot = 1; i < diagonal.length; i++) {
    pivot = diagonal[i] - shift - couplings[i] / pivot || Number.EPSILON ** 2;
    if (pivot < 0) count++;
  }
  return count;
}

/** The eigenvalues of a full symmetric matrix, in descending order. */
export function eigenvalues(matrix: Float64Array, order: number): Float64Array {
  const scale = matrix.reduce((largest, entry) => Math.max(largest, Math.abs(entry)), 0);
  if (scale === 0) return new Float64Array(order);
  const scaled = matrix.map((entry) => entry / scale);
  const reduced = tridiagonalize(scaled, order);
  return Float64Array.from({ length: order }, (_, rank) => {
    // Entries of at most 1 put the spectrum within ±order.
    let middle = 0;
    for (let radius = order / 2; radius > Number.EPSILON; radius /= 2) {
      middle += countBelow(reduced, middle) < order - rank ? radius : -radius;
    }
    return middle * scale;
  });
}

/** In descending order. They are the upper eigenvalues of [[0, A], [Aᵀ, 0]], which unlike AᵀA keeps the small ones. */
export function singularValues(matrix: Float64Array, rows: number, columns: number): Float64Array {
  const order = rows + columns;
  const dilation = new Float64Array(order * order);
  matrix.forEach((entry, k) => {
    const [i, j] = [Math.floor(k / columns), rows + (k % columns)];
    dilation[i * order + j] = dilation[j * order + i] = entry;
  });
  return eigenvalues(dilation, order).subarray(0, Math.min(rows, columns)).map(Math.abs);
}
