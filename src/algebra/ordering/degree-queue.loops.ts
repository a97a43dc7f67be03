import type { Int } from '../loops/numbers.js';
import { NONE } from './pattern.loops.js';

/** The nodes that may be eliminated next, in a doubly linked list per degree. */
export class DegreeQueue {
  private readonly heads: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private readonly keys: Int32Array;
  private least: Int = 0;

  constructor(n: Int) {
    this.heads = new Int32Array(n + 1).fill(NONE);
    this.keys = new Int32Array(n).fill(NONE);
    this.next = new Int32Array(n);
    this.previous = new Int32Array(n);
  }

  insert(node: Int, degree: Int): void {
    const head = this.heads[degree];
    this.keys[node] = degree;
    this.next[node] = head;
    this.previous[node] = NONE;
    if (head !== NONE) this.previous[head] = node;
    this.heads[degree] = node;
    if (degree < this.least) this.least = degree;
  }

  remove(node: Int): void {
    if (this.keys[node] === NONE) return;
    const after = this.next[node];
    const before = this.previous[node];
    if (after !== NONE) this.previous[after] = before;
    if (before !== NONE) this.next[before] = after;
    else this.heads[this.keys[node]] = after;
    this.keys[node] = NONE;
  }

  pop(): Int {
    while (this.least < this.heads.length && this.heads[this.least] === NONE) this.least++;
    if (this.least === this.heads.length) return NONE;
    const node = this.heads[this.least];
    this.remove(node);
    return node;
  }
}
