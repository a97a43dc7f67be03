/** One number of a variable. */
export interface Coordinate {
  readonly variable: VariableBlock;
  readonly index: number;
}

export interface VariableBlock {
  readonly model: object;
  readonly name?: string;
  readonly symmetric: boolean;
  /** The order of a symmetric matrix, and otherwise the number of coordinates. */
  readonly size: number;
  /** From the last solve, packed. */
  values?: Float64Array;
}

/**
 * A weighted sum of other sums, down to leaves: coordinates, and the number one. Combining takes time for the new
 * parts only, so a sum that grows term by term is never copied. The work is done once, by `flatten`.
 */
export class Affine {
  static readonly ONE = new Affine([], []);
  static readonly ZERO = new Affine([], []);
  /** Scratch of `flatten`, zero outside it: the sums that have yet to pass their weight down, and the weight so far. */
  private pending = 0;
  private share = 0;
  private flat = false;

  constructor(
    public parts: readonly Affine[],
    public weights: readonly number[],
    readonly coordinate?: Coordinate,
  ) {}

  static of(value: number): Affine {
    return value === 0 ? Affine.ZERO : new Affine([Affine.ONE], [value]);
  }

  private get isLeaf(): boolean {
    return this.coordinate !== undefined || this === Affine.ONE;
  }

  /** The same sum with distinct leaves as its parts, and no zero weight. A shared part is visited once. */
  flatten(): Affine {
    if (this.isLeaf) return new Affine([this], [1]);
    if (this.flat) return this;
    const stack: Affine[] = [this];
    for (let sum = stack.pop(); sum; sum = stack.pop()) {
      for (const part of sum.parts) if (part.pending++ === 0) stack.push(part);
    }
    const leaves: Affine[] = [];
    const weights: number[] = [];
    this.share = 1;
    for (let sum: Affine | undefined = this; sum; sum = stack.pop()) {
      if (sum.isLeaf && sum.share !== 0) {
        leaves.push(sum);
        weights.push(sum.share);
      }
      for (let k = sum.parts.length - 1; k >= 0; k--) {
        const part: Affine = sum.parts[k];
        part.share += sum.share * sum.weights[k];
        if (--part.pending === 0) stack.push(part);
      }
      sum.share = 0;
    }
    this.parts = leaves;
    this.weights = weights;
    this.flat = true;
    return this;
  }

  /** The number that this is, unless it holds a variable. */
  constant(): number | undefined {
    const { parts, weights } = this.flatten();
    return parts.some((part) => part.coordinate) ? undefined : (weights[0] ?? 0);
  }

  /** The largest weight of a leaf, in absolute value. */
  magnitude(): number {
    return this.flatten().weights.reduce((largest, weight) => Math.max(largest, Math.abs(weight)), 0);
  }
}
