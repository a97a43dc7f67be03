/** Flags for what a sum depends on. */
export const VARIABLE = 1;
export const PARAMETER = 2;
export const CURVED = 4;

/** The values of variables that have been read so far. Some take work to find. */
export type Known = Map<Variable, ArrayLike<number>>;

const NONE: readonly never[] = [];

/**
 * A weighted sum of other sums, down to leaves: coordinates of variables, and the number one. Combining takes time for
 * the new parts only, so a sum that grows term by term is never copied. The work is done once, by `flatten`.
 */
export class Affine {
  static readonly ONE: Affine = new Affine(NONE, NONE);
  static readonly ZERO: Affine = new Affine(NONE, NONE);
  holds: number;
  /** Scratch of `flatten`, zero outside it: the sums that have yet to pass their weight down, and the weight so far. */
  private pending = 0;
  private share = 0;
  private flat = false;

  constructor(
    public parts: readonly Affine[],
    public weights: readonly number[],
    readonly variable?: Variable,
    readonly index = 0,
  ) {
    this.holds = variable?.holds ?? 0;
    for (const part of parts) this.holds |= part.holds;
  }

  static of(value: number): Affine {
    return value === 0 ? Affine.ZERO : new Affine([Affine.ONE], [value]);
  }

  private get isLeaf(): boolean {
    return this.variable !== undefined || this === Affine.ONE;
  }

  /**
   * The same sum with distinct leaves as its parts and no zero weight, at the parameters' present values.
   * A shared part is visited once.
   */
  flatten(): Affine {
    if (this.isLeaf) return new Affine([this], [1]);
    if (this.flat) return this;
    if (this.holds & PARAMETER) this.readParameters();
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
    const result: Affine = this.holds & PARAMETER ? new Affine(NONE, NONE) : this;
    // Arrays that grew by pushing have room to spare, and copies have none.
    result.parts = leaves.slice();
    result.weights = weights.slice();
    result.flat = true;
    return result;
  }

  /** At the last solution. */
  evaluate(known?: Known): number {
    const { parts, weights } = this.flatten();
    let total = 0;
    for (let k = 0; k < parts.length; k++) {
      const { variable, index } = parts[k];
      if (!variable) total += weights[k];
      else {
        known ??= new Map();
        total += weights[k] * variable.read(known)[index];
      }
    }
    return total;
  }

  /** The number that this is for good, if it is one. Variables may cancel. */
  constant(): number | undefined {
    if (this.holds & PARAMETER) return undefined;
    const { parts, weights } = this.flatten();
    return parts.some((part) => part.variable) ? undefined : (weights[0] ?? 0);
  }

  /** Reading a weight may flatten another sum, so all are read before the scratch is in use. */
  private readParameters(): void {
    const reached = new Set<Affine>([this]);
    for (const sum of reached) {
      if (sum instanceof Varying) sum.weights = [sum.read()];
      for (const part of sum.parts) if (part.holds & PARAMETER) reached.add(part);
    }
  }
}

/** A multiple of a sum, by a number that depends on parameters. */
export class Varying extends Affine {
  constructor(
    part: Affine,
    readonly read: () => number,
  ) {
    super([part], NONE);
    this.holds |= PARAMETER;
  }
}

let parameterChanges = 0;

export function noteParameterChange(): void {
  parameterChanges++;
}

/** Keeps what `compute` gives until a parameter changes. */
export function untilChange<T>(compute: () => T): () => T {
  let kept: { at: number; value: T } | undefined;
  return () => {
    if (kept?.at !== parameterChanges) kept = { at: parameterChanges, value: compute() };
    return kept.value;
  };
}

/** A run of unknown numbers. Each gets its leaf when it is first used, so those that no row names cost nothing. */
export abstract class Variable {
  private readonly leaves: Affine[] = [];

  constructor(
    readonly count: number,
    readonly holds: number,
  ) {}

  leaf(index: number): Affine {
    this.leaves[index] ??= new Affine(NONE, NONE, this, index);
    return this.leaves[index];
  }

  /** At the last solution. Throws if there is none. */
  read(known: Known): ArrayLike<number> {
    if (!known.has(this)) known.set(this, this.values(known));
    return known.get(this) as ArrayLike<number>;
  }

  protected abstract values(known: Known): ArrayLike<number>;

  /** How one coordinate is printed, or the whole. `depth` counts the functions that it stands in. */
  abstract label(index: number | undefined, depth: number): string;
}
