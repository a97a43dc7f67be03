import { packedLength } from '../algebra/packed.js';
import { InputError } from '../errors.js';
import type { Affine } from './affine.js';
import { findAsymmetry, type Grid, isSquare, nest, type Shape } from './grid.js';

export type Value = number | number[] | number[][];

/** A condition on a model's variables. It holds once it is given to `Model.constrain`. */
export interface Constraint<V extends Value = Value> {
  /** Its multiplier in the last solve. */
  readonly dual: V;
}

type Kind = 'zero' | 'nonnegative' | 'second-order' | 'semidefinite';

/** The entries of a grid lie in a cone. */
export class Membership<V extends Value = Value> implements Constraint<V> {
  readonly shape: Shape;
  /** A symmetric matrix gives its lower triangle only, so that no condition is stated twice. */
  readonly packed: boolean;
  readonly rows: readonly Affine[];
  /** Of every entry of the grid. */
  multipliers?: ArrayLike<number>;

  constructor(
    readonly kind: Kind,
    grid: Grid,
  ) {
    const [n] = grid.shape;
    const asymmetry = isSquare(grid.shape) ? findAsymmetry(grid) : undefined;
    if (asymmetry && kind === 'semidefinite') {
      const [i, j] = asymmetry;
      throw new InputError(`a matrix inequality must be symmetric, but entries (${i}, ${j}) and (${j}, ${i}) differ`);
    }
    this.shape = grid.shape;
    this.packed = isSquare(grid.shape) && !asymmetry;
    this.rows = this.packed ? grid.entries.filter((_, k) => k % n <= Math.floor(k / n)) : grid.entries;
  }

  get dual(): V {
    if (this.multipliers) return nest(this.shape, this.multipliers) as V;
    throw new InputError('this constraint has no dual value: it was not part of a solve that found a solution');
  }

  /** Takes the dual of the block that stated this constraint. */
  receive(dual: Float64Array): void {
    if (!this.packed || this.kind === 'semidefinite') {
      this.multipliers = dual;
      return;
    }
    // A row below the diagonal stands for two entries, which share its multiplier.
    const [n] = this.shape;
    const full = new Float64Array(n * n);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) {
        full[i * n + j] += dual[packedLength(i) + j] / 2;
        full[j * n + i] += dual[packedLength(i) + j] / 2;
      }
    }
    this.multipliers = full;
  }
}
