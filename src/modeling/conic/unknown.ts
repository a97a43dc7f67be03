import { packedIndex, packedLength, packedRow } from '../../algebra/packed.js';
import { InputError } from '../../errors.js';
import type { Block } from '../../problem/problem.js';
import { Affine, VARIABLE, Variable } from '../affine/affine.js';
import type { Parts } from '../affine/complex.js';
import { Grid, View } from '../affine/grid.js';
import { printIndex } from '../affine/print.js';
import { entryCount, requireCoordinates, type Shape } from '../affine/shape.js';

export type Structure = 'general' | 'symmetric' | 'hermitian';

/** What the last solve left, or why it left nothing. */
export type Outcome<T> = { readonly found: T } | { readonly reason: string };

export const UNSOLVED: Outcome<never> = { reason: 'it was not part of a solve that found a solution' };

export interface Declaration {
  readonly shape: Shape;
  readonly structure: Structure;
  /** What it is called in print. */
  readonly title: string;
  /** The name of its block. */
  readonly name?: string;
  /** None for a variable that a function or a constraint brings along. */
  readonly model?: object;
  /** Its bounds or its cone, if it is not free. */
  readonly domain?: Block;
}

/**
 * A variable that the solver finds. A symmetric one's coordinates are its packed lower triangle. A Hermitian one's
 * go on with the imaginary parts below the diagonal.
 */
export class Unknown extends Variable {
  readonly parts: Parts;
  outcome: Outcome<Float64Array> = UNSOLVED;

  constructor(readonly declaration: Declaration) {
    const { shape, structure } = declaration;
    const [n] = shape;
    super(structure === 'symmetric' ? packedLength(n) : entryCount(shape), VARIABLE);
    requireCoordinates(this.count);
    const real = (place: number): number => packedIndex(Math.floor(place / n), place % n);
    const imaginary = (place: number): Affine => {
      const [i, j] = [Math.floor(place / n), place % n];
      if (i <= j) return i === j ? Affine.ZERO : new Affine([imaginary(j * n + i)], [-1]);
      return this.leaf(packedLength(n) + packedIndex(i - 1, j));
    };
    const im = structure === 'hermitian' ? new Grid(shape, imaginary) : undefined;
    this.parts = { re: new View(this, shape, structure === 'general' ? undefined : real, im), im };
  }

  /** A semidefinite matrix that belongs to no model. */
  static semidefinite(order: number, title: string): Unknown {
    const domain: Block = { kind: 'semidefinite', size: order };
    return new Unknown({ shape: [order, order], structure: 'symmetric', title, name: title, domain });
  }

  /** The entry i ≥ j that a coordinate of a symmetric or Hermitian variable stands for, and which part of it. */
  locate(index: number): [i: number, j: number, imaginary: boolean] {
    const reals = packedLength(this.declaration.shape[0]);
    const packed = index < reals ? index : index - reals;
    const i = packedRow(packed);
    return [index < reals ? i : i + 1, packed - packedLength(i), index >= reals];
  }

  protected values(): Float64Array {
    if ('found' in this.outcome) return this.outcome.found;
    throw new InputError(`${this.declaration.title} has no value: ${this.outcome.reason}`);
  }

  label(index?: number): string {
    const { title, shape, structure } = this.declaration;
    if (index === undefined) return title;
    if (structure === 'general') return title + printIndex(shape, index);
    const [i, j, imaginary] = this.locate(index);
    const part = structure === 'symmetric' || i === j ? '' : imaginary ? 'Im ' : 'Re ';
    return `${part}${title}[${i}, ${j}]`;
  }
}
