import { OptionError } from '../errors.js';
import { expExcess, expRatio } from './elementary.js';

/** A strictly convex function on t > 0 with ψ(1) = ψ′(1) = 0. It measures the distance from the central path. */
export interface Kernel {
  readonly name: string;
  psi(t: number): number;
  /** ψ′ */
  dPsi(t: number): number;
  /** ψ″ */
  d2Psi(t: number): number;
  /** ψ‴ */
  d3Psi(t: number): number;
  /** The growth degree. */
  readonly p?: number;
  /** The barrier degree. */
  readonly q?: number;
  /** With `nu2`, the constants of SR.1: ν₁ ≤ ψ″(t) / (t^(p−1) + t^(−1−q)) ≤ ν₂. Proven steps and bounds need all four. */
  readonly nu1?: number;
  readonly nu2?: number;
}

export type SelfRegularKernel = Required<Kernel>;

export function isSelfRegular(kernel: Kernel): kernel is SelfRegularKernel {
  return [kernel.p, kernel.q, kernel.nu1, kernel.nu2].every((constant) => constant !== undefined);
}

export function requireDegree(family: string, symbol: string, value: number): void {
  if (!(Number.isFinite(value) && value >= 1)) {
    throw new OptionError(`the kernel ${family} needs ${symbol} of at least 1, not ${value}`);
  }
}

/** Γ_{p,q}(t) = (t^(p+1) − 1)/(p + 1) + (t^(1−q) − 1)/(q − 1), equation (20). At q = 1 the barrier term is −log t. */
export function gamma(p: number, q: number): Kernel {
  requireDegree('gamma', 'P', p);
  requireDegree('gamma', 'Q', q);
  return {
    name: p === 1 && q === 1 ? 'log' : `gamma:${p},${q}`,
    psi: (t) => expExcess(p + 1, Math.log(t)) - expExcess(1 - q, Math.log(t)),
    dPsi: (t) => Math.expm1(p * Math.log(t)) - Math.expm1(-q * Math.log(t)),
    d2Psi: (t) => p * t ** (p - 1) + q * t ** (-q - 1),
    d3Psi: (t) => p * (p - 1) * t ** (p - 2) - q * (q + 1) * t ** (-q - 2),
    p,
    q,
    nu1: Math.min(p, q),
    nu2: Math.max(p, q),
  };
}

/** Υ_{p,q}, equation (19): the kernel with ψ″(t) = t^(p−1) + t^(−q−1). */
export function upsilon(p: number, q: number): Kernel {
  requireDegree('upsilon', 'P', p);
  requireDegree('upsilon', 'Q', q);
  const twiceIntegrated = (a: number, log: number): number => (expExcess(a + 1, log) - expExcess(1, log)) / a;
  return {
    name: `upsilon:${p},${q}`,
    psi: (t) => twiceIntegrated(p, Math.log(t)) + twiceIntegrated(-q, Math.log(t)),
    dPsi: (t) => expRatio(p, Math.log(t)) + expRatio(-q, Math.log(t)),
    d2Psi: (t) => t ** (p - 1) + t ** (-q - 1),
    d3Psi: (t) => (p - 1) * t ** (p - 2) - (q + 1) * t ** (-q - 2),
    p,
    q,
    nu1: 1,
    nu2: 1,
  };
}

/** The q for which the kernel is Γ_{1,q}, if there is one. It goes by values, so a caller's own copy counts too. */
export function gammaDegree(kernel: Kernel): number | undefined {
  const q = kernel.q ?? 1;
  const agrees = (t: number): boolean => Math.abs(kernel.dPsi(t) / (t - t ** -q) - 1) < 1e-12;
  return [0.3, 0.7, 1.9, 11].every(agrees) ? q : undefined;
}
