import type { Constraint, Scalar, ScalarLike } from '../expressions/types.js';

export type PolynomialLike = Polynomial | ScalarLike;

/** A polynomial in named indeterminates, whose coefficients are affine in a model's variables. */
export interface Polynomial {
  readonly degree: number;
  /** With the coefficients of the last solution. */
  readonly value: Polynomial;

  plus(other: PolynomialLike): Polynomial;
  minus(other: PolynomialLike): Polynomial;
  neg(): Polynomial;
  /** One of the two sides must hold no variable. */
  times(other: PolynomialLike): Polynomial;
  div(divisor: ScalarLike): Polynomial;
  pow(exponent: number): Polynomial;
  derivative(indeterminate: Polynomial): Polynomial;
  coefficient(monomial: Polynomial | 1): Scalar;
  /** At a point, such as `{ x: 1, y: 2 }`. */
  at(point: Readonly<Record<string, number>>): Scalar;

  /** Equal in every coefficient. The dual has an entry for each monomial of the difference, by rising degree. */
  eq(other: PolynomialLike): Constraint<number[]>;
  /** This is a sum of squares of polynomials. */
  sos(): SumOfSquares;
}

/** The constraint p = zᵀQ z, for monomials z and a semidefinite Q. Its dual is the matrix of the moments of z zᵀ. */
export interface SumOfSquares extends Constraint<number[][]> {
  /** z, within half of the Newton polytope of p. */
  readonly basis: Polynomial[];
  /** Q at the last solution. */
  readonly gram: number[][];
  /** Polynomials whose squares add up to p, the large ones first. */
  readonly squares: Polynomial[];
  /** The multipliers of p's coefficients, applied to those of another polynomial. */
  moment(polynomial: PolynomialLike): number;
}
