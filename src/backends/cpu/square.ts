/** Passes over one contiguous n×n matrix. Those that transpose go tile by tile to stay in cache. */
const TILE = 16;

/** Copies the lower triangle onto the upper. */
export function mirror(n: number, a: Float64Array): void {
  for (let first = 0; first < n; first += TILE) {
    const end = Math.min(first + TILE, n);
    for (let j = 0; j < end; j++) {
      for (let i = Math.max(first, j + 1), from = i * n + j, to = j * n + i; i < end; i++, from += n) a[to++] = a[from];
    }
  }
}

export function symmetrize(n: number, out: Float64Array, alpha: number, a: Float64Array): void {
  const half = alpha / 2;
  for (let first = 0; first < n; first += TILE) {
    const end = Math.min(first + TILE, n);
    for (let j = 0; j < end; j++) {
      for (let i = Math.max(first, j), lower = i * n + j, upper = j * n + i; i < end; i++, lower += n, upper++) {
        const value = half * (a[lower] + a[upper]);
        out[lower] = value;
        out[upper] = value;
      }
    }
  }
}

export function clearUpper(n: number, a: Float64Array): void {
  if (n > 64) for (let i = 0; i < n; i++) a.fill(0, i * n + i + 1, (i + 1) * n);
  else for (let i = 0; i < n; i++) for (let j = i + 1; j < n; j++) a[i * n + j] = 0;
}
