import { type Int, lesser, type Real, real } from '../loops/numbers.js';
import { DegreeQueue } from './degree-queue.loops.js';
import { enlarged, invert, listCount, listLength, NONE, type Pattern } from './pattern.loops.js';

/**
 * A fill-reducing order of a symmetric graph without loops, by approximate minimum degree (Amestoy, Davis and Duff
 * 1996). Each node comes after its `prerequisites`, which have lower numbers than it.
 * Null as soon as the factorization is seen to pass `flopLimit`.
 */
export function minimumDegreeOrder(graph: Pattern, prerequisites: Pattern, flopLimit: Real): Int32Array | null {
  return new QuotientGraph(graph, prerequisites).eliminateAll(flopLimit);
}

/** Of factoring a full matrix. */
export function cliqueFlops(size: Int): Real {
  return (real(size) * size * size) / 3;
}

/**
 * An eliminated node becomes an element, which stands for the clique of its neighbours. A variable lists its
 * elements and then its variables; an element lists its variables. The front is the element being formed.
 */
class QuotientGraph {
  private pool: Int32Array;
  private poolSize: Int;
  private readonly start: Int32Array;
  private readonly length: Int32Array;
  private readonly elementCount: Int32Array;
  /** How many nodes a variable stands for: 0 once it is merged, eliminated or set aside. */
  private readonly weight: Int32Array;
  /** A ring through the nodes of each variable. */
  private readonly nextMember: Int32Array;
  /** A bound on the weight of a variable's neighbours. */
  private readonly degree: Int32Array;
  /** The weight of an element's variables, 0 once it is absorbed, and the part of it that is outside the front. */
  private readonly elementWeight: Int32Array;
  private readonly outside: Int32Array;
  /** The last pivot whose front held this variable or met this element. */
  private readonly touchedBy: Int32Array;
  private readonly waitingFor: Int32Array;
  private readonly dependents: Pattern;
  private readonly hash: Int32Array;
  private readonly hashHead: Int32Array;
  private readonly hashNext: Int32Array;
  private readonly marks: Int32Array;
  private mark: Int = 0;
  private readonly queue: DegreeQueue;
  private readonly order: Int32Array;
  private eliminated: Int = 0;

  constructor(graph: Pattern, prerequisites: Pattern) {
    const n = listCount(graph);
    this.poolSize = graph.indices.length;
    this.pool = enlarged(graph.indices, graph.indices.length + 4 * n);
    this.start = graph.starts.slice(0, n);
    this.length = new Int32Array(n);
    this.weight = new Int32Array(n);
    this.waitingFor = new Int32Array(n);
    this.dependents = invert(prerequisites, n);
    this.nextMember = new Int32Array(n);
    this.elementCount = new Int32Array(n);
    this.degree = new Int32Array(n);
    this.elementWeight = new Int32Array(n);
    this.outside = new Int32Array(n);
    this.touchedBy = new Int32Array(n).fill(NONE);
    this.hash = new Int32Array(n);
    this.hashHead = new Int32Array(n).fill(NONE);
    this.hashNext = new Int32Array(n);
    this.marks = new Int32Array(n);
    this.order = new Int32Array(n);
    this.queue = new DegreeQueue(n);
    // A dense node would be scanned at nearly every step, so it is set aside and ordered last.
    const dense = Math.max(16, 10 * Math.sqrt(n));
    for (let i = 0; i < n; i++) {
      this.length[i] = listLength(graph, i);
      this.weight[i] = real(this.length[i]) > dense ? 0 : 1;
      this.waitingFor[i] = listLength(prerequisites, i);
      this.nextMember[i] = i;
    }
    for (let i = 0; i < n; i++) if (this.weight[i] > 0) this.enter(i);
  }

  eliminateAll(flopLimit: Real): Int32Array | null {
    let flops: Real = 0;
    for (let pivot = this.queue.pop(); pivot !== NONE; pivot = this.queue.pop()) {
      const before = this.eliminated;
      this.formFront(pivot);
      this.emit(pivot, pivot);
      this.measureElements(pivot);
      this.updateVariables(pivot);
      this.mergeTwins(pivot);
      this.closeFront(pivot);
      const below = this.elementWeight[pivot];
      flops += cliqueFlops(below + this.eliminated - before);
      if (flops > flopLimit) return null;
      flops -= cliqueFlops(below);
    }
    const placed = new Int32Array(this.order.length);
    for (let k = 0; k < this.eliminated; k++) placed[this.order[k]] = 1;
    for (let i = 0; i < placed.length; i++) if (!placed[i]) this.order[this.eliminated++] = i;
    return this.order;
  }

  private enter(variable: Int): void {
    const pool = this.pool;
    const weight = this.weight;
    let degree = 0;
    for (let k = this.start[variable], end = k + this.length[variable]; k < end; k++) degree += weight[pool[k]];
    this.degree[variable] = degree;
    this.offer(variable);
  }

  private offer(variable: Int): void {
    if (this.weight[variable] > 0 && this.waitingFor[variable] === 0)
      this.queue.insert(variable, this.degree[variable]);
  }

  /** Appends a variable's nodes to the order, and frees those that waited for them. */
  private emit(variable: Int, pivot: Int): void {
    const starts = this.dependents.starts;
    const indices = this.dependents.indices;
    this.weight[variable] = 0;
    let node = variable;
    do {
      this.order[this.eliminated++] = node;
      for (let k = starts[node]; k < starts[node + 1]; k++) {
        this.waitingFor[indices[k]]--;
        if (this.touchedBy[indices[k]] !== pivot) this.offer(indices[k]);
      }
      node = this.nextMember[node];
    } while (node !== variable);
  }

  /** Turns the pivot into an element that absorbs the elements around it. */
  private formFront(pivot: Int): void {
    const start = this.start;
    const length = this.length;
    const elementWeight = this.elementWeight;
    const room = this.poolSize + start.length;
    if (room > this.pool.length) this.pool = enlarged(this.pool, 2 * room);
    const first = this.poolSize;
    const variables = start[pivot] + this.elementCount[pivot];
    this.touchedBy[pivot] = pivot;
    for (let k = start[pivot]; k < variables; k++) {
      const element = this.pool[k];
      if (elementWeight[element] > 0) this.addToFront(pivot, start[element], start[element] + length[element]);
      elementWeight[element] = 0;
    }
    this.addToFront(pivot, variables, start[pivot] + length[pivot]);
    start[pivot] = first;
    length[pivot] = this.poolSize - first;
  }

  private addToFront(pivot: Int, from: Int, to: Int): void {
    const pool = this.pool;
    const weight = this.weight;
    const touchedBy = this.touchedBy;
    for (let k = from; k < to; k++) {
      const variable = pool[k];
      if (weight[variable] === 0 || touchedBy[variable] === pivot) continue;
      touchedBy[variable] = pivot;
      pool[this.poolSize++] = variable;
      this.queue.remove(variable);
    }
  }

  private measureElements(pivot: Int): void {
    const pool = this.pool;
    const start = this.start;
    const elementCount = this.elementCount;
    const weight = this.weight;
    const elementWeight = this.elementWeight;
    const outside = this.outside;
    const touchedBy = this.touchedBy;
    for (let at = start[pivot]; at < this.poolSize; at++) {
      const variable = pool[at];
      for (let k = start[variable], end = k + elementCount[variable]; k < end; k++) {
        const element = pool[k];
        outside[element] =
          (touchedBy[element] === pivot ? outside[element] : elementWeight[element]) - weight[variable];
        touchedBy[element] = pivot;
      }
    }
  }

  /** Prunes the lists of the front's variables, and bounds the weight of their neighbours outside it. */
  private updateVariables(pivot: Int): void {
    const pool = this.pool;
    const start = this.start;
    const length = this.length;
    const elementCount = this.elementCount;
    const weight = this.weight;
    const elementWeight = this.elementWeight;
    const outside = this.outside;
    const touchedBy = this.touchedBy;
    for (let at = start[pivot]; at < this.poolSize; at++) {
      const variable = pool[at];
      const first = start[variable];
      let k = first;
      let kept = first;
      let degree = 0;
      let hash = 0;
      for (const end = first + elementCount[variable]; k < end; k++) {
        const element = pool[k];
        // Aggressive absorption: an element inside the front adds nothing to it.
        if (outside[element] === 0) elementWeight[element] = 0;
        if (elementWeight[element] === 0) continue;
        degree += outside[element];
        hash = (hash + element) | 0;
        pool[kept++] = element;
      }
      const variables = kept;
      for (const end = first + length[variable]; k < end; k++) {
        const other = pool[k];
        if (weight[other] === 0 || touchedBy[other] === pivot) continue;
        degree += weight[other];
        hash = (hash + other) | 0;
        pool[kept++] = other;
      }
      // There is room for the pivot: it, or an element that it absorbed, has just left this list.
      pool[kept] = pool[variables];
      pool[variables] = pivot;
      elementCount[variable] = variables - first + 1;
      length[variable] = kept - first + 1;
      this.degree[variable] = lesser(this.degree[variable], degree);
      if (this.waitingFor[variable] > 0) continue;
      // Mass elimination: with no neighbour outside the front, the variable causes no further fill.
      if (degree === 0) this.emit(variable, pivot);
      else {
        const bucket = (hash & 0x7fffffff) % start.length;
        this.hash[variable] = bucket;
        this.hashNext[variable] = this.hashHead[bucket];
        this.hashHead[bucket] = variable;
      }
    }
  }

  /** Variables with the same neighbours become one. */
  private mergeTwins(pivot: Int): void {
    const pool = this.pool;
    const start = this.start;
    const weight = this.weight;
    const hashHead = this.hashHead;
    const hashNext = this.hashNext;
    for (let at = start[pivot]; at < this.poolSize; at++) {
      const bucket = this.hash[pool[at]];
      for (let i = hashHead[bucket]; i !== NONE; i = hashNext[i]) {
        if (weight[i] > 0 && hashNext[i] !== NONE) this.absorbTwinsOf(i);
      }
      hashHead[bucket] = NONE;
    }
  }

  private absorbTwinsOf(i: Int): void {
    const pool = this.pool;
    const start = this.start;
    const length = this.length;
    const weight = this.weight;
    const marks = this.marks;
    const hashNext = this.hashNext;
    const nextMember = this.nextMember;
    const mark = ++this.mark;
    for (let k = start[i]; k < start[i] + length[i]; k++) marks[pool[k]] = mark;
    for (let j = hashNext[i]; j !== NONE; j = hashNext[j]) {
      let same = weight[j] > 0 && length[j] === length[i];
      for (let k = start[j]; same && k < start[j] + length[j]; k++) same = marks[pool[k]] === mark;
      if (!same) continue;
      weight[i] += weight[j];
      weight[j] = 0;
      const next = nextMember[i];
      nextMember[i] = nextMember[j];
      nextMember[j] = next;
    }
  }

  private closeFront(pivot: Int): void {
    const pool = this.pool;
    const start = this.start;
    const weight = this.weight;
    const degree = this.degree;
    let kept = start[pivot];
    let total = 0;
    for (let at = kept; at < this.poolSize; at++) {
      total += weight[pool[at]];
      if (weight[pool[at]] > 0) pool[kept++] = pool[at];
    }
    this.poolSize = kept;
    this.length[pivot] = kept - start[pivot];
    this.elementWeight[pivot] = total;
    for (let at = start[pivot]; at < kept; at++) {
      const variable = pool[at];
      degree[variable] = lesser(degree[variable] + total, start.length - this.eliminated) - weight[variable];
      this.offer(variable);
    }
  }
}
