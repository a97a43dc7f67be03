// Helpers over a precision T, which is f32 or f64. Throughout the kernels, addresses and strides count bytes.

/** Bytes in a SIMD vector. */
export const VECTOR: i32 = 16;

export function size<T>(): i32 {
  return <i32>sizeof<T>();
}

export function lanes<T>(): i32 {
  return VECTOR / size<T>();
}

/** a b + c, fused in the build for engines with relaxed SIMD. */
export function madd<T>(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return v128.relaxed_madd<T>(a, b, c);
  return v128.add<T>(c, v128.mul<T>(a, b));
}

export function splat<T>(value: f64): v128 {
  return v128.splat<T>(<T>value);
}

export function sumLanes<T>(v: v128): f64 {
  if (sizeof<T>() === 8) return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1);
  const pairs = f32x4.add(v, v128.shuffle<f32>(v, v, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** A vector of numbers that lie `stride` apart. */
export function gather<T>(from: usize, stride: i32): v128 {
  if (sizeof<T>() === 8) return v128.load64_lane(from + stride, v128.load64_zero(from), 1);
  const low = v128.load32_lane(from + stride, v128.load32_zero(from), 1);
  return v128.load32_lane(from + 3 * stride, v128.load32_lane(from + 2 * stride, low, 2), 3);
}

/** x[i], in double precision. */
export function get<T>(x: usize, i: i32): f64 {
  return <f64>load<T>(x + i * size<T>());
}

export function set<T>(x: usize, i: i32, value: f64): void {
  store<T>(x + i * size<T>(), <T>value);
}

/** An unchecked array at an address. */
@unmanaged
export class List<T> {
  @inline
  static at<T>(address: usize): List<T> {
    return changetype<List<T>>(address);
  }

  @inline
  from(i: i32): List<T> {
    return changetype<List<T>>(changetype<usize>(this) + i * size<T>());
  }

  @inline
  @operator('[]')
  get(i: i32): T {
    return load<T>(changetype<usize>(this) + i * size<T>());
  }

  @inline
  @operator('[]=')
  set(i: i32, value: T): void {
    store<T>(changetype<usize>(this) + i * size<T>(), value);
  }
}
