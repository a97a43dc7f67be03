/** The values of μ that the paper derives from a point, for the kernels Γ_{1,q}. λ² stands for xs. */
import { bisect, expRatio } from './elementary.js';
import { smallest } from './proximity.js';

/** μ_g, the mean of λ², equation (22). */
export function gapMu(spectrum: Float64Array): number {
  return spectrum.reduce((sum, lambda) => sum + lambda * lambda, 0) / spectrum.length;
}

/** μ_qʰ, the generalized harmonic mean of λ² (Lemma 2.8). At q = 1 it is the geometric mean. */
export function harmonicMu(spectrum: Float64Array, q: number): number {
  // Powers of λ/λ_min cannot overflow, and expm1 with log1p keeps the limit q → 1.
  const least = smallest(spectrum);
  const mean = spectrum.reduce((sum, lambda) => sum + expRatio(1 - q, Math.log(lambda / least)), 0) / spectrum.length;
  return least * least * Math.exp(2 * (q === 1 ? mean : Math.log1p((1 - q) * mean) / (1 - q)));
}

/** μ_g / μ_qʰ, which is 1 on the central path. By Lemma 2.8 the self-regular neighbourhood is where it is at most τ. */
export function spread(spectrum: Float64Array, q: number): number {
  return gapMu(spectrum) / harmonicMu(spectrum, q);
}

/** μ_q*, where the proximity is least (Proposition 2.6). */
export function closestMu(spectrum: Float64Array, q: number): number {
  return gapMu(spectrum) * spread(spectrum, q) ** ((1 - q) / (q + 1));
}

/** μ_qᵗ, the smaller root of (26): there the proximity is (τ − 1) n / 2. Where there is no root, this is μ_q*. */
export function targetMu(spectrum: Float64Array, q: number, tau: number): number {
  const mu = gapMu(spectrum);
  const harmonic = harmonicMu(spectrum, q);
  const shortfall = (target: number): number => tau - mu / target - expRatio((q - 1) / 2, Math.log(target / harmonic));
  return bisect(shortfall, 0, closestMu(spectrum, q));
}
