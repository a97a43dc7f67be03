// The arithmetic of polynomials with affine coefficients.
import { Affine } from '../affine/affine.js';
import { linkProduct } from '../affine/algebra.js';
import { joinTerms, printSum, printTerm } from '../affine/print.js';
import { BYTES_PER_SUM, requireRoom } from '../affine/shape.js';
import { compareMonomials, type Monomial } from './monomial.js';

export interface Term {
  readonly monomial: Monomial;
  readonly coefficient: Affine;
}

/** By the text of their monomials. None is zero. */
export type Terms = ReadonlyMap<string, Term>;

export type AddTerm = (monomial: Monomial, part: Affine, weight: number) => void;

export function collectTerms(fill: (add: AddTerm) => void): Terms {
  const sums = new Map<string, { monomial: Monomial; parts: Affine[]; weights: number[] }>();
  fill((monomial, part, weight) => {
    const sum = sums.get(monomial.text) ?? { monomial, parts: [], weights: [] };
    sums.set(monomial.text, sum);
    sum.parts.push(part);
    sum.weights.push(weight);
  });
  const terms = new Map<string, Term>();
  for (const [text, { monomial, parts, weights }] of sums) {
    const coefficient = parts.length === 1 && weights[0] === 1 ? parts[0] : new Affine(parts, weights);
    if (coefficient.constant() !== 0) terms.set(text, { monomial, coefficient });
  }
  return terms;
}

export function combineTerms(all: readonly Terms[], weights: readonly number[]): Terms {
  return collectTerms((add) => {
    for (const [k, terms] of all.entries())
      for (const { monomial, coefficient } of terms.values()) add(monomial, coefficient, weights[k]);
  });
}

export function multiplyTerms(a: Terms, b: Terms): Terms {
  requireRoom((BYTES_PER_SUM / 4) * a.size * b.size, `a product of polynomials with ${a.size} and ${b.size} terms`);
  return collectTerms((add) => {
    for (const left of a.values()) {
      for (const right of b.values()) {
        const monomial = left.monomial.times(right.monomial);
        linkProduct((_, part, weight) => add(monomial, part, weight), 0, left.coefficient, right.coefficient);
      }
    }
  });
}

export const sortedTerms = (terms: Terms): Term[] =>
  [...terms.values()].sort((a, b) => compareMonomials(a.monomial, b.monomial));

/** From the highest degree down. */
export function printTerms(terms: Terms, most = Infinity): string {
  const sorted = sortedTerms(terms).sort((a, b) => b.monomial.degree - a.monomial.degree);
  const printed = sorted.slice(0, most).map(({ monomial: { text }, coefficient }) => {
    const { parts, weights } = coefficient.flatten();
    if (parts.length > 1) return text === '' ? printSum(coefficient) : `(${printSum(coefficient)}) ${text}`;
    const name = parts[0]?.variable?.label(parts[0].index, 0) ?? '';
    return printTerm(weights[0] ?? 0, `${name} ${text}`.trim());
  });
  return joinTerms(sorted.length > most ? [...printed, '…'] : printed);
}
