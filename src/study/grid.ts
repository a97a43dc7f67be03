import { createMethod, takesTheta } from '../algorithms/index.js';
import type { AlgorithmName, MethodOptions } from '../algorithms/options.js';
import { OptionError } from '../errors.js';
import { parseKernel } from '../proximity/parse-kernel.js';

/** The values to combine. The kernel `default` is the algorithm's own choice. */
export interface Axes {
  algorithms?: AlgorithmName[];
  kernels?: string[];
  thetas?: number[];
  taus?: number[];
  steps?: NonNullable<MethodOptions['step']>[];
}

/** One point of the grid. */
export interface Variant extends MethodOptions {
  algorithm: AlgorithmName;
  kernel?: string;
}

const DEFAULT_ALGORITHMS: AlgorithmName[] = [
  'dynamic',
  'large-update',
  'adaptive',
  'predictor-corrector',
  'infeasible',
];
const DEFAULT_KERNELS = ['log', 'gamma:1,2', 'gamma:1,3'];

export function variantLabel({ algorithm, kernel, theta, tau, step }: Variant): string {
  return [algorithm, kernel, theta !== undefined && `θ=${theta}`, tau !== undefined && `τ=${tau}`, step]
    .filter((part) => part && part !== 'search')
    .join(' ');
}

/** Every combination, once. `skipped` says why some cannot run. θ multiplies only the algorithms that have one. */
export function expandGrid(axes: Axes): { variants: Variant[]; skipped: string[] } {
  const { algorithms = DEFAULT_ALGORITHMS, thetas = [undefined], taus = [undefined], steps = [undefined] } = axes;
  const kernelsOf = (algorithm: AlgorithmName): (string | undefined)[] =>
    (axes.kernels ?? (algorithm === 'dynamic' ? ['default', ...DEFAULT_KERNELS] : DEFAULT_KERNELS)).map((kernel) =>
      kernel === 'default' ? undefined : parseKernel(kernel).name,
    );
  // Where no algorithm has a θ, it stays in, so that the user is told.
  const thetasOf = (algorithm: AlgorithmName): (number | undefined)[] =>
    takesTheta(algorithm) || !algorithms.some(takesTheta) ? thetas : [undefined];
  const all = algorithms.flatMap((algorithm) =>
    kernelsOf(algorithm).flatMap((kernel) =>
      thetasOf(algorithm).flatMap((theta) =>
        taus.flatMap((tau) => steps.map((step) => ({ algorithm, kernel, theta, tau, step }))),
      ),
    ),
  );

  const variants: Variant[] = [];
  const skipped: string[] = [];
  for (const [label, variant] of new Map(all.map((variant) => [variantLabel(variant), variant]))) {
    try {
      createMethod(variant);
      variants.push(variant);
    } catch (error) {
      if (!(error instanceof OptionError)) throw error;
      skipped.push(`${label}: ${error.message}`);
    }
  }
  return { variants, skipped };
}
