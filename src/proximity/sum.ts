import { OptionError } from '../errors.js';
import { isSelfRegular, type Kernel, type SelfRegularKernel } from './kernel.js';

export interface Term<K extends Kernel = Kernel> {
  readonly weight: number;
  readonly kernel: K;
}

const total = <K extends Kernel>(terms: readonly Term<K>[], of: (kernel: K) => number): number =>
  terms.reduce((sum, { weight, kernel }) => sum + weight * of(kernel), 0);

/** A sum of kernels with nonnegative weights. It is self-regular if they all are (Proposition 2.4). */
export function kernelSum(allTerms: readonly Term[]): Kernel {
  const terms = allTerms.filter(({ weight }) => weight !== 0);
  if (terms.length === 0 || !terms.every(({ weight }) => Number.isFinite(weight) && weight > 0)) {
    throw new OptionError('the weights in a sum of kernels must be nonnegative numbers, and not all zero');
  }
  if (terms.length === 1 && terms[0].weight === 1) return terms[0].kernel;
  return {
    name: terms.map(({ weight, kernel }) => `${weight}*${kernel.name}`).join('+'),
    psi: (t) => total(terms, (kernel) => kernel.psi(t)),
    dPsi: (t) => total(terms, (kernel) => kernel.dPsi(t)),
    d2Psi: (t) => total(terms, (kernel) => kernel.d2Psi(t)),
    d3Psi: (t) => total(terms, (kernel) => kernel.d3Psi(t)),
    ...(terms.every((term): term is Term<SelfRegularKernel> => isSelfRegular(term.kernel)) && constants(terms)),
  };
}

/** The highest degrees rule. Each of the two powers of a lower term lies below t^(p−1) + t^(−1−q), hence the 2. */
function constants(terms: readonly Term<SelfRegularKernel>[]): Pick<Kernel, 'p' | 'q' | 'nu1' | 'nu2'> {
  const p = Math.max(...terms.map(({ kernel }) => kernel.p));
  const q = Math.max(...terms.map(({ kernel }) => kernel.q));
  const growth = total(terms, (kernel) => (kernel.p === p ? kernel.nu1 : 0));
  const barrier = total(terms, (kernel) => (kernel.q === q ? kernel.nu1 : 0));
  const nu2 = total(terms, (kernel) => (kernel.p === p && kernel.q === q ? 1 : 2) * kernel.nu2);
  return { p, q, nu1: Math.min(growth, barrier), nu2 };
}
