/** (eᵃˣ − 1)/a, which is x at a = 0. With x = log t it is (tᵃ − 1)/a. */
export function expRatio(a: number, x: number): number {
  return a === 0 ? x : Math.expm1(a * x) / a;
}

/** (eᵃˣ − 1)/a − x, without cancellation. It has the sign of a, so kernels can be built from terms of one sign. */
export function expExcess(a: number, x: number): number {
  const z = a * x;
  if (Math.abs(z) > 0.25) return Math.expm1(z) / a - x;
  // z/2! + z²/3! + … + z¹²/13!. The first term left out is below 2⁻⁵⁸ of the sum.
  let series = 0;
  for (let k = 13; k >= 2; k--) series = ((1 + series) * z) / k;
  return x * series;
}

/** Where an increasing function crosses zero in (low, high), to the last bit. It is never called at the ends. */
export function bisect(increasing: (x: number) => number, low: number, high: number): number {
  for (let middle = (low + high) / 2; low < middle && middle < high; middle = (low + high) / 2) {
    if (increasing(middle) < 0) low = middle;
    else high = middle;
  }
  return low;
}
