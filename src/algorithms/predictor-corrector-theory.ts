/** The constants of section 4, for n eigenvalues, the neighbourhood's τ and directions of barrier degree q. */
export interface PredictorCorrectorTheory {
  /** α₁* and α₂* of Theorems 4.2 and 4.3, which are one formula in σ_ℓ = ‖∇Ψ_ℓ(v)‖. */
  defaultStep(sigma: number): number;
  /** K₁ of Theorem 4.2. */
  decrease(sigma: number): number;
  /** θ₃ of Theorem 4.9. */
  readonly theta3: number;
}

export function predictorCorrectorTheory(n: number, tau: number, q: number): PredictorCorrectorTheory {
  const log = Math.log(n);
  const shrink = Math.exp((2 * (1 - tau)) / (log + 2));
  const theta1 = shrink ** log;
  const theta2 = Math.min(Math.exp(-1 / 4) * Math.sqrt(1 / theta1 - 1), Math.exp(1 - tau) * (1 - Math.exp(-1 / 2)));
  const scale = shrink / (4 * Math.E * theta2 * log * Math.exp((log + 1 - q) / 2));
  return {
    defaultStep: (sigma) => scale / sigma,
    decrease: (sigma) => scale * sigma,
    theta3: (2 * theta2 * tau * log * Math.exp((3 - q + log) / 2) * Math.sqrt(n)) / (shrink * Math.sqrt(tau - 1)),
  };
}
