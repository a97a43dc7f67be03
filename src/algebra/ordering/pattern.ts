import { accumulate } from '../sparse.js';
import { grown } from '../triplet-list.js';

/** In place of an index. */
export const NONE = -1;

/** Lists of integers end to end: list i is `indices` from `starts[i]` to `starts[i + 1]`. */
export interface Pattern {
  readonly starts: Int32Array;
  readonly indices: Int32Array;
}

export const listCount = ({ starts }: Pattern): number => starts.length - 1;
export const listLength = ({ starts }: Pattern, i: number): number => starts[i + 1] - starts[i];

/** Writes the lists of a pattern one after another. */
export class PatternBuilder {
  size = 0;
  private readonly starts = [0];
  private indices: Int32Array = new Int32Array(256);

  add(index: number): void {
    if (this.size === this.indices.length) this.indices = grown(this.indices, 2 * this.size);
    this.indices[this.size++] = index;
  }

  addList({ starts, indices }: Pattern, i: number): void {
    for (let k = starts[i]; k < starts[i + 1]; k++) this.add(indices[k]);
  }

  endList(): void {
    this.starts.push(this.size);
  }

  build(): Pattern {
    return { starts: new Int32Array(this.starts), indices: this.indices.subarray(0, this.size) };
  }
}

/** For each of `count` indices, the lists that hold it, rising. `sources` gives each entry's place in `pattern`. */
export function invert(pattern: Pattern, count: number): Pattern & { sources: Int32Array } {
  const size = pattern.starts[listCount(pattern)];
  const starts = new Int32Array(count + 1);
  for (let k = 0; k < size; k++) starts[pattern.indices[k] + 1]++;
  const next = accumulate(starts).slice();
  const indices = new Int32Array(size);
  const sources = new Int32Array(size);
  for (let i = 0, k = 0; k < size; i++) {
    for (const end = pattern.starts[i + 1]; k < end; k++) {
      const at = next[pattern.indices[k]]++;
      indices[at] = i;
      sources[at] = k;
    }
  }
  return { starts, indices, sources };
}

export function inversePermutation(order: Int32Array): Int32Array {
  const position = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) position[order[k]] = k;
  return position;
}

/** For each of `count` keys, the places that hold it, rising. */
export function groupBy(keys: Int32Array, count: number): Pattern {
  return invert({ starts: new Int32Array(keys.length + 1).map((_, k) => k), indices: keys }, count);
}
