import { OptionError } from '../errors.js';
import { isSelfRegular, type Kernel } from './kernel.js';
import { parseKernel } from './parse-kernel.js';

/** Which of the paper's conditions a kernel meets on a grid of t from 10⁻⁴ to 10⁴. This is evidence and no proof. */
export interface KernelConditions {
  /** (17), with the kernel's own constants. Without them: ψ″ behaves like a power at both ends, with p, q ≥ 1. */
  sr1: boolean;
  /** (18), in the form ψ′(t) + t ψ″(t) ≥ 0 of Lemma 2.3. */
  sr2: boolean;
  /** ψ‴(t) < 0. */
  condition41: boolean;
  /** 2 ψ″(t)² − ψ′(t) ψ‴(t) > 0 for t < 1. */
  condition42: boolean;
  /** ψ″(t) ψ′(βt) − β ψ′(t) ψ″(βt) > 0 for t > 1 and β > 1. */
  condition43: boolean;
}

const GRID = Array.from({ length: 320 }, (_, k) => 10 ** ((k - 159.5) / 40));
const ROUNDING = 1e-9;

/** Checks SR.1, SR.2 and (41) to (43) numerically. Points where a derivative overflows are left out. */
export function checkKernel(source: string | Kernel): KernelConditions {
  const kernel = resolveKernel(source);
  const grid = GRID.filter((t) => Number.isFinite(kernel.d3Psi(t)));
  const elasticity = (t: number): number => (t * kernel.d2Psi(t)) / kernel.dPsi(t);
  const above = grid.filter((t) => t > 1);
  // A ψ‴ that fades like e^(−t) underflows to zero, and keeps the sign that it had.
  const isNegative = (value: number): boolean => value < 0 || Object.is(value, -0);
  return {
    sr1: meetsSr1(kernel, grid),
    sr2: grid.every((t) => kernel.dPsi(t) + t * kernel.d2Psi(t) >= -ROUNDING * Math.abs(kernel.dPsi(t))),
    condition41: kernel.d3Psi(1) < 0 && grid.every((t) => isNegative(kernel.d3Psi(t))),
    condition42: grid.every(
      (t) => t > 1 || (kernel.dPsi(t) / kernel.d2Psi(t)) * (kernel.d3Psi(t) / kernel.d2Psi(t)) < 2,
    ),
    // (43) says that t ψ″/ψ′ falls for t > 1.
    condition43: above.every((t, k) => k === 0 || elasticity(t) <= elasticity(above[k - 1]) * (1 + 1e-13)),
  };
}

function meetsSr1(kernel: Kernel, grid: number[]): boolean {
  if (isSelfRegular(kernel)) {
    const { p, q, nu1, nu2 } = kernel;
    const ratios = grid.map((t) => kernel.d2Psi(t) / (t ** (p - 1) + t ** (-1 - q)));
    return p >= 1 && q >= 1 && ratios.every((ratio) => ratio >= nu1 * (1 - ROUNDING) && ratio <= nu2 * (1 + ROUNDING));
  }
  // The slope of log ψ″ against log t must settle at −1 − q on the left and at p − 1 on the right.
  const slope = (t: number): number => (t * kernel.d3Psi(t)) / kernel.d2Psi(t);
  const settled = (near: number, far: number): number =>
    Math.abs(slope(near) - slope(far)) < 0.1 ? slope(far) : Number.NaN;
  const last = grid.length - 1;
  return (
    grid.every((t) => kernel.d2Psi(t) > 0) &&
    settled(grid[20], grid[0]) <= -2 + 1e-3 &&
    settled(grid[last - 20], grid[last]) >= -1e-3
  );
}

/** Reads a name, or makes sure that the caller's own object is a kernel: (10), (11), and derivatives that match. */
export function resolveKernel(kernel: string | Kernel): Kernel {
  if (typeof kernel === 'string') return parseKernel(kernel);
  const functions = ['psi', 'dPsi', 'd2Psi', 'd3Psi'] as const;
  if (typeof kernel?.name !== 'string' || functions.some((key) => typeof kernel[key] !== 'function')) {
    throw new OptionError(`a kernel is a name, or an object with a name and the functions ${functions.join(', ')}`);
  }
  const demand = (holds: boolean, what: string): void => {
    if (!holds) throw new OptionError(`the kernel ${JSON.stringify(kernel.name)} needs ${what}`);
  };
  demand(Math.abs(kernel.psi(1)) + Math.abs(kernel.dPsi(1)) < ROUNDING, 'psi(1) = dPsi(1) = 0');
  for (const t of [0.6, 1.1, 1.7]) {
    demand(kernel.d2Psi(t) > 0, `a positive d2Psi, also at ${t}`);
    for (let k = 1; k < functions.length; k++) {
      const [lower, claimed] = [functions[k - 1], kernel[functions[k]](t)];
      const measured = (kernel[lower](t + 1e-5) - kernel[lower](t - 1e-5)) / 2e-5;
      demand(
        Math.abs(measured - claimed) <= 1e-4 * (Math.abs(claimed) + Math.abs(kernel[lower](t))),
        `${functions[k]} to be the derivative of ${lower}: at ${t} it gives ${claimed}, and the slope is ${measured}`,
      );
    }
  }
  for (const key of ['p', 'q', 'nu1', 'nu2'] as const) {
    const value = kernel[key];
    demand(value === undefined || (Number.isFinite(value) && value > 0), `${key} to be a positive number`);
  }
  return kernel;
}
