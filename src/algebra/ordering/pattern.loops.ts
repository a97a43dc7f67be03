import type { Int } from '../loops/numbers.js';

/** In place of an index. */
export const NONE: Int = -1;

/** Lists of integers end to end. List i is `indices` from `starts[i]` to `starts[i + 1]`. */
export interface Pattern {
  readonly starts: Int32Array;
  readonly indices: Int32Array;
}

/** A pattern with a number at each entry. */
export interface Weighted extends Pattern {
  readonly values: Float64Array;
}

/** A pattern turned around, with each entry's place in the original. */
export interface Inverse extends Pattern {
  readonly sources: Int32Array;
}

export function listCount(pattern: Pattern): Int {
  return pattern.starts.length - 1;
}

export function listLength(pattern: Pattern, i: Int): Int {
  return pattern.starts[i + 1] - pattern.starts[i];
}

/** Turns counts, stored one place to the right, into the start of each range. */
export function runningSums(starts: Int32Array): Int32Array {
  for (let i = 1, n = starts.length; i < n; i++) starts[i] += starts[i - 1];
  return starts;
}

export function enlarged(array: Int32Array, length: Int): Int32Array {
  const larger = new Int32Array(length);
  larger.set(array);
  return larger;
}

/** Writes the lists of a pattern one after another. */
export class PatternBuilder {
  size: Int = 0;
  private count: Int = 0;
  private starts: Int32Array = new Int32Array(256);
  private indices: Int32Array = new Int32Array(256);

  add(index: Int): void {
    if (this.size === this.indices.length) this.indices = enlarged(this.indices, 2 * this.size);
    this.indices[this.size++] = index;
  }

  addList(pattern: Pattern, i: Int): void {
    for (let k = pattern.starts[i], end = pattern.starts[i + 1]; k < end; k++) this.add(pattern.indices[k]);
  }

  endList(): void {
    if (++this.count === this.starts.length) this.starts = enlarged(this.starts, 2 * this.count);
    this.starts[this.count] = this.size;
  }

  build(): Pattern {
    return { starts: this.starts.slice(0, this.count + 1), indices: this.indices.slice(0, this.size) };
  }
}

/** For each of `count` indices, the lists that hold it, rising. */
export function invert(pattern: Pattern, count: Int): Inverse {
  const keys = pattern.indices;
  const size = pattern.starts[listCount(pattern)];
  const starts = new Int32Array(count + 1);
  for (let k = 0; k < size; k++) starts[keys[k] + 1]++;
  const next = runningSums(starts).slice();
  const indices = new Int32Array(size);
  const sources = new Int32Array(size);
  for (let i = 0, k = 0; k < size; i++) {
    for (const end = pattern.starts[i + 1]; k < end; k++) {
      const at = next[keys[k]]++;
      indices[at] = i;
      sources[at] = k;
    }
  }
  return { starts, indices, sources };
}

export function inversePermutation(order: Int32Array): Int32Array {
  const position = new Int32Array(order.length);
  for (let k = 0, n = order.length; k < n; k++) position[order[k]] = k;
  return position;
}

/** For each of `count` keys, the places that hold it, rising. */
export function groupBy(keys: Int32Array, count: Int): Pattern {
  const size = keys.length;
  const starts = new Int32Array(count + 1);
  for (let k = 0; k < size; k++) starts[keys[k] + 1]++;
  const next = runningSums(starts).slice();
  const indices = new Int32Array(size);
  for (let k = 0; k < size; k++) indices[next[keys[k]]++] = k;
  return { starts, indices };
}

/** The entry of `table` at each of `places`. */
export function lookUp(table: Int32Array, places: Int32Array): Int32Array {
  const found = new Int32Array(places.length);
  for (let k = 0, n = places.length; k < n; k++) found[k] = table[places[k]];
  return found;
}
