import type { Reals } from '../vectors.js';
import { type Scalapack, typeLetter } from './scalapack.js';

/** Fortran sees every row-major matrix transposed, and so its grid too. */
const SCOPES = { all: 'A', row: 'C', column: 'R' };
/** The numbers in one message, since MPI counts bytes in 32 bits. */
const LONGEST = 2 ** 27;

/** Starts MPI, and says which of how many ranks this is. */
export function startRanks(scalapack: Scalapack): { rank: number; ranks: number } {
  const [rank, ranks] = [new Int32Array(1), new Int32Array(1)];
  scalapack.call('blacs_pinfo', rank, ranks);
  return { rank: rank[0], ranks: ranks[0] };
}

/** All the ranks, row by row in a rectangle. Every rank within a scope must make the same calls in the same order. */
export class Grid {
  readonly context: number;
  readonly row: number;
  readonly column: number;

  constructor(
    readonly scalapack: Scalapack,
    readonly rows: number,
    readonly columns: number,
  ) {
    const { rank } = startRanks(scalapack);
    const context = new Int32Array(1);
    scalapack.call('blacs_get', -1, 0, context);
    scalapack.call('blacs_gridinit', context, 'C', columns, rows);
    this.context = context[0];
    this.row = Math.floor(rank / columns);
    this.column = rank % columns;
  }

  /** Copies an array from the rank at the given place to the others of its row, its column or the grid. */
  broadcast(scope: keyof typeof SCOPES, array: Reals | Int32Array, row: number, column: number): void {
    const sends = row === this.row && column === this.column;
    for (let first = 0; first < array.length; first += LONGEST) {
      const part = array.subarray(first, first + LONGEST);
      const message = [this.context, SCOPES[scope], ' ', part.length, 1, part, part.length];
      if (sends) this.scalapack.call(`${typeLetter(array)}gebs2d`, ...message);
      else this.scalapack.call(`${typeLetter(array)}gebr2d`, ...message, column, row);
    }
  }

  /** Every rank gets the sum of all their arrays. */
  sum(array: Float64Array): void {
    this.scalapack.call('dgsum2d', this.context, SCOPES.all, ' ', array.length, 1, array, array.length, -1, -1);
  }

  close(): void {
    this.scalapack.call('blacs_gridexit', this.context);
  }
}
