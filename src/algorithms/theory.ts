/** The step, the decrease and the iteration bound that sections 7 and 8 prove for any self-regular kernel. */
import { bisect } from '../proximity/elementary.js';
import { type SelfRegularKernel, upsilon } from '../proximity/kernel.js';
import { gradientNorm, largest, proximity, smallest } from '../proximity/proximity.js';
import type { Position } from './path.js';

/** ν₅ of Theorem 7.11. It is never above the ν₅ of (85), so it serves every cone. */
export function nu5({ p, q, nu1, nu2 }: SelfRegularKernel): number {
  const denominator = (degree: number): number => 2 * nu1 * nu2 + degree * (nu1 + 2 * nu2);
  return Math.min(nu1 / denominator(p), nu1 ** 2 / ((1 + nu1) * denominator(q)));
}

/** α* of (63) and (84), which minimizes the bound (62) on the change of the proximity. */
export function provenStep(kernel: SelfRegularKernel, spectrum: Float64Array, mu: number): number {
  const { p, q, nu2 } = kernel;
  const sigma = gradientNorm(kernel, spectrum, mu);
  const [low, high] = [smallest(spectrum) / Math.sqrt(mu), largest(spectrum) / Math.sqrt(mu)];
  const slope = (move: number): number =>
    nu2 * (((high + move) ** p - high ** p) / p + ((low - move) ** -q - low ** -q) / q) - sigma;
  return bisect(slope, 0, low) / sigma;
}

/** What that step takes off a proximity of at least 1/ν₁ (Theorems 7.11 and 8.13). */
export function provenDecrease(kernel: SelfRegularKernel, value: number): number {
  return (nu5(kernel) / 4) * (kernel.nu1 * value) ** ((kernel.q - 1) / (2 * kernel.q));
}

/** Theorems 7.13 and 8.15: the iterations that take μ_g from `start` down to `mu`. They need τ ≥ 1/ν₁. */
export function updateBound(
  kernel: SelfRegularKernel,
  { theta, tau }: { theta: number; tau: number },
  start: Position,
  mu: number,
): number {
  const { p, q, nu1, nu2 } = kernel;
  const n = start.spectrum.length;
  // Lemma 7.12.
  const recentring = (value: number): number =>
    Math.ceil(((8 * q * nu1 ** ((1 - q) / (2 * q))) / (nu5(kernel) * (q + 1))) * value ** ((q + 1) / (2 * q)));
  // ψ₀ of (64), the most that the proximity can be after an update.
  const stretch = 1 / Math.sqrt(1 - theta);
  const model = upsilon(p, q);
  const afterUpdate =
    nu2 *
    ((tau / nu1) * stretch ** (p + 1) +
      model.dPsi(stretch) * stretch * Math.sqrt((2 * n * tau) / nu1) +
      n * model.psi(stretch));
  // The theorems count until the target μ is small. By (57), μ_g is at most this many times the target.
  const lag = (1 + Math.sqrt((2 * tau) / (nu1 * n))) ** 2;
  const updates = Math.ceil(Math.max(0, Math.log((lag * start.mu) / mu)) / theta);
  const initial = proximity(kernel, start.spectrum, start.mu);
  return (initial < tau ? 0 : recentring(initial)) + recentring(afterUpdate) * updates;
}
