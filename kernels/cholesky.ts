// The Cholesky factor, and the two steps from it to the inverse. Each halves its triangle.

import { product } from './product';
import { get, set, size } from './simd';
import { half, LEAF, triangular } from './triangular';
import { axpy, scale } from './vector';

/** a = l lᵀ in place. False if a pivot is not a positive finite number. */
export function potrf<T>(n: i32, a: usize, lda: i32): bool {
  if (n <= LEAF) return factorLeaf<T>(n, a, lda);
  const h = half(n);
  const a21 = a + h * lda;
  const a22 = a21 + h * size<T>();
  if (!potrf<T>(h, a, lda)) return false;
  triangular<T>(true, true, true, n - h, h, a, lda, a21, lda);
  product<T>(n - h, n - h, h, -1, a21, lda, size<T>(), a21, size<T>(), lda, 1, a22, lda, 0);
  return potrf<T>(n - h, a22, lda);
}

function factorLeaf<T>(n: i32, a: usize, lda: i32): bool {
  for (let j = 0; j < n; j++) {
    const pivotRow = a + j * lda;
    let root: f64 = 0;
    for (let i = j; i < n; i++) {
      const row = a + i * lda;
      let rest = get<T>(row, j);
      for (let k = 0; k < j; k++) rest -= get<T>(row, k) * get<T>(pivotRow, k);
      if (i === j) {
        if (!(rest > 0 && rest < Infinity)) return false;
        root = sqrt(rest);
      }
      set<T>(row, j, i === j ? root : rest / root);
    }
  }
  return true;
}

/** l becomes l⁻¹, whose lower left block is −l22⁻¹ l21 l11⁻¹. */
export function trtri(n: i32, l: usize, ldl: i32): void {
  if (n <= LEAF) {
    invertLeaf(n, l, ldl);
    return;
  }
  const h = half(n);
  const l21 = l + h * ldl;
  const l22 = l21 + h * 8;
  trtri(h, l, ldl);
  triangular<f64>(false, true, false, n - h, h, l, ldl, l21, ldl);
  triangular<f64>(true, false, false, n - h, h, l22, ldl, l21, ldl);
  for (let i = 0; i < n - h; i++) scale<f64>(h, -1, l21 + i * ldl);
  trtri(n - h, l22, ldl);
}

function invertLeaf(n: i32, l: usize, ldl: i32): void {
  for (let i = 0; i < n; i++) {
    const row = l + i * ldl;
    const inverse = 1 / get<f64>(row, i);
    for (let j = 0; j < i; j++) {
      let sum: f64 = 0;
      for (let k = j; k < i; k++) sum += get<f64>(row, k) * get<f64>(l + k * ldl, j);
      set<f64>(row, j, -inverse * sum);
    }
    set<f64>(row, i, inverse);
  }
}

/** l becomes the lower triangle of lᵀ l. */
export function lauum(n: i32, l: usize, ldl: i32): void {
  if (n <= LEAF) {
    for (let i = 0; i < n; i++) {
      const row = l + i * ldl;
      scale<f64>(i + 1, get<f64>(row, i), row);
      for (let k = i + 1; k < n; k++) axpy<f64>(i + 1, get<f64>(l + k * ldl, i), l + k * ldl, row);
    }
    return;
  }
  const h = half(n);
  const l21 = l + h * ldl;
  const l22 = l21 + h * 8;
  lauum(h, l, ldl);
  product<f64>(h, h, n - h, 1, l21, 8, ldl, l21, ldl, 8, 1, l, ldl, 0);
  triangular<f64>(false, false, true, n - h, h, l22, ldl, l21, ldl);
  lauum(n - h, l22, ldl);
}
