import { head, type Wide } from './double-double.js';
import type { Pairs } from './pairs.js';

/** The low part of a running sum is folded into the high part after this many terms, before it grows and loses bits. */
const RUN = 8;

/**
 * An operand of many dot products. Each number is kept as the two halves of its high part, then its low part,
 * so that it is split once and not in every product.
 */
export class Panel {
  private parts = new Float64Array(0);

  /** Makes room for `count` numbers, and may forget the old ones. */
  reserve(count: number): void {
    if (this.parts.length < 3 * count) this.parts = new Float64Array(3 * count);
  }

  put(i: number, { hi, lo }: Wide): void {
    const leading = head(hi);
    this.parts[3 * i] = leading;
    this.parts[3 * i + 1] = hi - leading;
    this.parts[3 * i + 2] = lo;
  }

  /** Takes a rows×columns matrix, row by row, from a or from its transpose. */
  load(a: Pairs, rows: number, columns: number, transposed = false): void {
    this.reserve(rows * columns);
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < columns; j++) {
        const at = 2 * (transposed ? j * rows + i : i * columns + j);
        this.put(i * columns + j, { hi: a[at], lo: a[at + 1] });
      }
    }
  }

  /** The dot product of `count` numbers from `first` with as many of the other panel's from `otherFirst`. */
  dot(first: number, other: Panel, otherFirst: number, count: number): Wide {
    const a = this.parts;
    const b = other.parts;
    let hi = 0;
    let lo = 0;
    for (let i = 3 * first, j = 3 * otherFirst, end = i + 3 * count; i < end; ) {
      for (const stop = Math.min(end, i + 3 * RUN); i < stop; i += 3, j += 3) {
        const aHead = a[i];
        const aTail = a[i + 1];
        const bHead = b[j];
        const bTail = b[j + 1];
        const aHi = aHead + aTail;
        const bHi = bHead + bTail;
        const product = aHi * bHi;
        const error = aHead * bHead - product + aHead * bTail + aTail * bHead + aTail * bTail;
        const sum = hi + product;
        const part = sum - hi;
        lo += hi - (sum - part) + (product - part) + (error + (aHi * b[j + 2] + a[i + 2] * bHi));
        hi = sum;
      }
      const sum = hi + lo;
      const part = sum - hi;
      lo = hi - (sum - part) + (lo - part);
      hi = sum;
    }
    return { hi, lo };
  }
}
