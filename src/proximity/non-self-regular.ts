/** The four kernels of the paper's Table 1. Each ψ is written as a sum of nonnegative terms, so nothing cancels at t = 1. */
import { OptionError } from '../errors.js';
import { expExcess } from './elementary.js';
import { type Kernel, requireDegree } from './kernel.js';

const linearGrowthPsi = (q: number, log: number): number => expExcess(1, log) - expExcess(1 - q, log);

/** t − 1 + (t^(1−q) − 1)/(q − 1) */
export function linearGrowth(q: number): Kernel {
  requireDegree('linear-growth', 'Q', q);
  return {
    name: `linear-growth:${q}`,
    psi: (t) => linearGrowthPsi(q, Math.log(t)),
    dPsi: (t) => -Math.expm1(-q * Math.log(t)),
    d2Psi: (t) => q * t ** (-q - 1),
    d3Psi: (t) => -q * (q + 1) * t ** (-q - 2),
    q,
  };
}

/** 1/t − 1 */
const exponent = (t: number): number => (1 - t) / t;

/** (t² − 1)/2 + e^(1/t − 1) − 1 */
export const exponential: Kernel = {
  name: 'exp',
  psi: (t) => ((t - 1) ** 2 * (t + 2)) / (2 * t) + expExcess(1, exponent(t)),
  dPsi: (t) => t - 1 - Math.expm1(exponent(t) - 2 * Math.log(t)),
  d2Psi: (t) => 1 + (Math.exp(exponent(t)) * (1 + 2 * t)) / t ** 4,
  d3Psi: (t) => (-Math.exp(exponent(t)) * (1 + 6 * t + 6 * t * t)) / t ** 6,
};

/** ∫₁ᵗ (e − e^(1/ζ)) dζ. Term by term in 1/ζ it is the sum over k ≥ 1 of the linear-growth kernel of degree k, over k!. */
function exponentialIntegralSeries(t: number): number {
  const log = Math.log(t);
  let sum = 0;
  let weight = 1;
  // t^(1−k)/k!, kept as one number because its two parts leave the range of a double long before it does.
  let weightedPower = 1;
  for (let k = 1; ; k++) {
    const term =
      (1 - k) * log < 2 ? weight * linearGrowthPsi(k, log) : weight * (t - 1) + (weightedPower - weight) / (k - 1);
    sum += term;
    if (!(term > sum * Number.EPSILON)) return sum;
    weight /= k + 1;
    weightedPower /= t * (k + 1);
  }
}

/** (t² − 1)/2 − ∫₁ᵗ e^(1/ζ − 1) dζ */
export const exponentialIntegral: Kernel = {
  name: 'exp-integral',
  psi: (t) => (t - 1) ** 2 / 2 + exponentialIntegralSeries(t) / Math.E,
  dPsi: (t) => t - 1 - Math.expm1(exponent(t)),
  d2Psi: (t) => 1 + Math.exp(exponent(t)) / t ** 2,
  d3Psi: (t) => (-Math.exp(exponent(t)) * (1 + 2 * t)) / t ** 4,
};

/** (t² − 1)/2 + (e^(γ(1−t)) − 1)/γ, which stays finite at t = 0. */
export function finiteBarrier(gamma: number): Kernel {
  if (!(Number.isFinite(gamma) && gamma > 0)) {
    throw new OptionError(`the kernel finite needs GAMMA above 0, not ${gamma}`);
  }
  return {
    name: `finite:${gamma}`,
    psi: (t) => (t - 1) ** 2 / 2 + expExcess(gamma, 1 - t),
    dPsi: (t) => t - 1 - Math.expm1(gamma * (1 - t)),
    d2Psi: (t) => 1 + gamma * Math.exp(gamma * (1 - t)),
    d3Psi: (t) => -(gamma ** 2) * Math.exp(gamma * (1 - t)),
  };
}
