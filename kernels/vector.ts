// Operations on contiguous vectors.

import { get, lanes, madd, set, size, splat, sumLanes, VECTOR } from './simd';

export function dot<T>(n: i32, x: usize, y: usize): f64 {
  let s0 = splat<T>(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (; n >= 4 * lanes<T>(); n -= 4 * lanes<T>(), x += 4 * VECTOR, y += 4 * VECTOR) {
    s0 = madd<T>(v128.load(x), v128.load(y), s0);
    s1 = madd<T>(v128.load(x, 16), v128.load(y, 16), s1);
    s2 = madd<T>(v128.load(x, 32), v128.load(y, 32), s2);
    s3 = madd<T>(v128.load(x, 48), v128.load(y, 48), s3);
  }
  for (; n >= lanes<T>(); n -= lanes<T>(), x += VECTOR, y += VECTOR) s0 = madd<T>(v128.load(x), v128.load(y), s0);
  let sum = sumLanes<T>(v128.add<T>(v128.add<T>(s0, s1), v128.add<T>(s2, s3)));
  for (let i = 0; i < n; i++) sum += get<T>(x, i) * get<T>(y, i);
  return sum;
}

/** y += alpha x. */
export function axpy<T>(n: i32, alpha: f64, x: usize, y: usize): void {
  const factor = splat<T>(alpha);
  for (; n >= lanes<T>(); n -= lanes<T>(), x += VECTOR, y += VECTOR) {
    v128.store(y, madd<T>(factor, v128.load(x), v128.load(y)));
  }
  for (let i = 0; i < n; i++) set<T>(y, i, get<T>(y, i) + alpha * get<T>(x, i));
}

/** x *= alpha. With alpha = 0, x is not read. */
export function scale<T>(n: i32, alpha: f64, x: usize): void {
  if (alpha === 1) return;
  const factor = splat<T>(alpha);
  for (; n >= lanes<T>(); n -= lanes<T>(), x += VECTOR) {
    v128.store(x, alpha === 0 ? factor : v128.mul<T>(factor, v128.load(x)));
  }
  for (let i = 0; i < n; i++) set<T>(x, i, alpha === 0 ? 0 : alpha * get<T>(x, i));
}

/** y = x. */
export function copy<T>(n: i32, x: usize, y: usize): void {
  for (; n >= lanes<T>(); n -= lanes<T>(), x += VECTOR, y += VECTOR) v128.store(y, v128.load(x));
  for (let i = 0; i < n; i++) store<T>(y + i * size<T>(), load<T>(x + i * size<T>()));
}

/** (x, y) becomes (c x − s y, s x + c y). */
export function rotate<T>(n: i32, c: f64, s: f64, x: usize, y: usize): void {
  const cosine = splat<T>(c);
  const sine = splat<T>(s);
  for (; n >= lanes<T>(); n -= lanes<T>(), x += VECTOR, y += VECTOR) {
    const u = v128.load(x);
    const v = v128.load(y);
    v128.store(x, v128.sub<T>(v128.mul<T>(cosine, u), v128.mul<T>(sine, v)));
    v128.store(y, madd<T>(sine, u, v128.mul<T>(cosine, v)));
  }
  for (let i = 0; i < n; i++) {
    const u = get<T>(x, i);
    const v = get<T>(y, i);
    set<T>(x, i, c * u - s * v);
    set<T>(y, i, s * u + c * v);
  }
}
