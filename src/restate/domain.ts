import { packedLength } from '../algebra/packed.js';
import { isCurved, lowerBound, upperBound } from '../problem/blocks.js';
import { type Block, blockLength } from '../problem/problem.js';

/** A block that is more than bounds on single coordinates. */
export interface Curve {
  readonly kind: 'second-order' | 'rotated' | 'semidefinite';
  readonly first: number;
  readonly length: number;
  readonly size: number;
}

/** The set that a list of blocks stands for: an interval for each scalar coordinate, and the curved cones. */
export class Domain {
  private constructor(
    readonly length: number,
    readonly curves: readonly Curve[],
    /** The coordinates outside the curves. `lower` and `upper` go with this list. */
    readonly scalars: Int32Array,
    readonly lower: Float64Array,
    readonly upper: Float64Array,
  ) {}

  static of(blocks: readonly Block[]): Domain {
    const count = blocks.reduce((sum, block) => sum + (isCurved(block) ? 0 : block.size), 0);
    const [scalars, lower, upper] = [new Int32Array(count), new Float64Array(count), new Float64Array(count)];
    const curves: Curve[] = [];
    let first = 0;
    let at = 0;
    for (const block of blocks) {
      const length = blockLength(block);
      if (isCurved(block)) curves.push({ kind: block.kind as Curve['kind'], first, length, size: block.size });
      else {
        for (let k = 0; k < length; k++) scalars[at + k] = first + k;
        lower.fill(lowerBound(block, 0), at, at + length);
        upper.fill(upperBound(block, 0), at, at + length);
        for (let k = 1; k < length && block.kind === 'interval'; k++) {
          lower[at + k] = lowerBound(block, k);
          upper[at + k] = upperBound(block, k);
        }
        at += length;
      }
      first += length;
    }
    return new Domain(first, curves, scalars, lower, upper);
  }

  /** The directions in which the set has no end. */
  recession(): Domain {
    const atZero = (bound: number): number => (Number.isFinite(bound) ? 0 : bound);
    return new Domain(this.length, this.curves, this.scalars, this.lower.map(atZero), this.upper.map(atZero));
  }

  /** Where its multipliers lie: a lower bound allows positive ones, and an upper bound negative ones. */
  dual(): Domain {
    const lower = new Float64Array(this.scalars.length);
    const upper = new Float64Array(this.scalars.length);
    for (let n = 0; n < lower.length; n++) {
      if (this.upper[n] < Infinity) lower[n] = -Infinity;
      if (this.lower[n] > -Infinity) upper[n] = Infinity;
    }
    return new Domain(this.length, this.curves, this.scalars, lower, upper);
  }

  /** The nearest value that scalar n may take. */
  clamp(n: number, value: number): number {
    return Math.min(Math.max(value, this.lower[n]), this.upper[n]);
  }

  /** How far a value lies beyond the bounds of scalar n. Where they cross, every value does. */
  excess(n: number, value: number): number {
    return Math.max(0, this.lower[n] - value, value - this.upper[n]);
  }

  /** The bound of scalar n that a multiplier presses on. With the wrong sign or none, it is the one nearer to zero. */
  pressed(n: number, multiplier: number): number {
    const lower = this.lower[n];
    const upper = this.upper[n];
    if (multiplier > 0 && lower > -Infinity) return lower;
    if (multiplier < 0 && upper < Infinity) return upper;
    const nearer = Math.abs(lower) <= Math.abs(upper) ? lower : upper;
    return Number.isFinite(nearer) ? nearer : 0;
  }

  /** u with the entries off the diagonals doubled, so that a plain inner product with it is the set's. */
  weighted(u: Float64Array): Float64Array {
    let out = u;
    for (const { kind, first, size } of this.curves) {
      if (kind !== 'semidefinite') continue;
      if (out === u) out = u.slice();
      for (let i = 1, k = first + 1; i < size; i++, k++) for (let j = 0; j < i; j++) out[k++] *= 2;
    }
    return out;
  }

  /**
   * Visits each coordinate k that the cone bounds by the geometric mean of two others, its pillars p and q: an entry
   * off a diagonal, or in the tail of a second-order cone, whose head is both.
   */
  forEachSpan(visit: (k: number, p: number, q: number) => void): void {
    for (const { kind, first, length, size } of this.curves) {
      if (kind === 'semidefinite') {
        for (let i = 1, k = first + 1; i < size; i++, k++) {
          const p = first + packedLength(i) + i;
          for (let j = 0, q = first; j < i; q += ++j + 1) visit(k++, p, q);
        }
      } else {
        const q = kind === 'rotated' ? first + 1 : first;
        for (let k = q + 1; k < first + length; k++) visit(k, first, q);
      }
    }
  }

  /** Raises the sizes of the coordinates, in place, to those that their cones give them. */
  widen(sizes: Float64Array): Float64Array {
    for (const { kind, first, length } of this.curves) {
      if (kind === 'second-order')
        for (let k = 1; k < length; k++) sizes[first] = Math.max(sizes[first], sizes[first + k]);
    }
    this.forEachSpan((k, p, q) => {
      const square = sizes[p] * sizes[q];
      if (square > sizes[k] * sizes[k]) sizes[k] = Math.sqrt(square);
    });
    return sizes;
  }

  /** How large each coordinate of u is, or its cone would let it be. */
  sizes(u: Float64Array): Float64Array {
    const sizes = new Float64Array(u.length);
    for (let k = 0; k < u.length; k++) sizes[k] = Math.abs(u[k]);
    return this.widen(sizes);
  }
}
