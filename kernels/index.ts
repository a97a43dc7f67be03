// What JavaScript calls. Each entry takes the bytes of one number, 4 or 8, where it serves both precisions.

import * as cholesky from './cholesky';
import * as symmetric from './eigen/symmetric';
import * as matrixVector from './matrix-vector';
import * as products from './product';
import * as tile from './tile';
import * as triangles from './triangular';
import * as vector from './vector';

export { combine, copyLower, fill, scale } from './passes/entrywise';
export { addGroups } from './passes/groups';
export { addProductSample, addSample, sample, sampleLanes } from './passes/sampling';
export { multiplyRows, substitute } from './passes/shared-rows';
export { spreadRows } from './passes/sparse-rows';
export { mirror, symmetrize, transpose } from './passes/transposing';
export { addLanes, scaleRows } from './passes/triangle';
export { abandon, lead, serve } from './team';
export { cutLines, describeEntries, scanEntries } from './text/entries';

export function scratchBytes(): i32 {
  return products.SCRATCH_BYTES;
}

// biome-ignore format: a BLAS signature reads best on one line
export function product(
  size: i32, lower: bool, ta: bool, tb: bool, m: i32, n: i32, k: i32,
  alpha: f64, a: usize, lda: i32, b: usize, ldb: i32, beta: f64, c: usize, ldc: i32,
): void {
  const ai = ta ? size : size * lda;
  const ak = ta ? size * lda : size;
  const bk = tb ? size : size * ldb;
  const bj = tb ? size * ldb : size;
  const diagonal = lower ? 0 : products.FULL;
  if (size === 8) products.product<f64>(m, n, k, alpha, a, ai, ak, b, bk, bj, beta, c, 8 * ldc, diagonal);
  else products.product<f32>(m, n, k, alpha, a, ai, ak, b, bk, bj, beta, c, 4 * ldc, diagonal);
}

// biome-ignore format: as above
export function triangular(
  size: i32, solve: bool, right: bool, tl: bool, m: i32, n: i32, l: usize, ldl: i32, b: usize, ldb: i32,
): void {
  if (size === 8) triangles.triangular<f64>(solve, right, tl, m, n, l, 8 * ldl, b, 8 * ldb);
  else triangles.triangular<f32>(solve, right, tl, m, n, l, 4 * ldl, b, 4 * ldb);
}

export function potrf(size: i32, n: i32, a: usize, lda: i32): bool {
  return size === 8 ? cholesky.potrf<f64>(n, a, 8 * lda) : cholesky.potrf<f32>(n, a, 4 * lda);
}

export function trtri(n: i32, l: usize, ldl: i32): void {
  cholesky.trtri(n, l, 8 * ldl);
}

export function lauum(n: i32, l: usize, ldl: i32): void {
  cholesky.lauum(n, l, 8 * ldl);
}

export function syevWorkspace(size: i32, vectors: bool, n: i32): f64 {
  return size === 8 ? symmetric.syevWorkspace<f64>(vectors, n) : symmetric.syevWorkspace<f32>(vectors, n);
}

export function syev(size: i32, vectors: bool, n: i32, a: usize, values: usize, workspace: usize): void {
  if (size === 8) symmetric.syev<f64>(vectors, n, a, values, workspace);
  else symmetric.syev<f32>(vectors, n, a, values, workspace);
}

// biome-ignore format: as above
export function gemv(
  size: i32, ta: bool, m: i32, n: i32, alpha: f64, a: usize, lda: i32, x: usize, beta: f64, y: usize,
): void {
  if (size === 8) matrixVector.gemv<f64>(ta, m, n, alpha, a, 8 * lda, x, beta, y);
  else matrixVector.gemv<f32>(ta, m, n, alpha, a, 4 * lda, x, beta, y);
}

export function symv(n: i32, a: usize, lda: i32, x: usize, y: usize): void {
  matrixVector.symv<f64>(n, a, 8 * lda, x, y);
}

export function triangularVector(size: i32, solve: bool, tl: bool, n: i32, l: usize, ldl: i32, x: usize): void {
  if (size === 8) matrixVector.triangularVector<f64>(solve, tl, n, l, 8 * ldl, x);
  else matrixVector.triangularVector<f32>(solve, tl, n, l, 4 * ldl, x);
}

export function axpy(n: i32, alpha: f64, x: usize, y: usize): void {
  vector.axpy<f64>(n, alpha, x, y);
}

export function dot(n: i32, x: usize, y: usize): f64 {
  return vector.dot<f64>(n, x, y);
}

export function registerLoop(size: i32, rounds: i32, seed: usize): f64 {
  return size === 8 ? tile.registerLoop<f64>(rounds, seed) : tile.registerLoop<f32>(rounds, seed);
}
