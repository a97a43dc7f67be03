import type { Kernel } from './kernel.js';

/** Ψ(v) = Σ ψ(vᵢ) at v = λ/√μ, equation (13). */
export function proximity(kernel: Kernel, spectrum: Float64Array, mu: number): number {
  const root = Math.sqrt(mu);
  return spectrum.reduce((sum, lambda) => sum + kernel.psi(lambda / root), 0);
}

/** The right-hand side −∇Ψ(v) of system (15), in the units of λ: −√μ ψ′(λ/√μ). */
export function descent(kernel: Kernel, spectrum: Float64Array, mu: number): Float64Array {
  const root = Math.sqrt(mu);
  return spectrum.map((lambda) => -root * kernel.dPsi(lambda / root));
}

/** σ = ‖∇Ψ(v)‖, equation (53). */
export function gradientNorm(kernel: Kernel, spectrum: Float64Array, mu: number): number {
  const root = Math.sqrt(mu);
  return Math.sqrt(spectrum.reduce((sum, lambda) => sum + kernel.dPsi(lambda / root) ** 2, 0));
}

export const smallest = (spectrum: Float64Array): number => spectrum.reduce((a, b) => Math.min(a, b), Infinity);

export const largest = (spectrum: Float64Array): number => spectrum.reduce((a, b) => Math.max(a, b), 0);
