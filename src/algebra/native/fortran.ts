import { BackendError } from '../../errors.js';
import type { CType, ForeignFunction, Library } from '../../platform/library.js';
import type { Reals } from '../vectors.js';

/** For each routine, how many arguments it takes and how many of them are letters. */
const SIGNATURES = {
  gemm: [13, 2],
  syrk: [10, 2],
  trmm: [11, 4],
  trsm: [11, 4],
  potrf: [5, 1],
  trtri: [6, 2],
  lauum: [5, 1],
  syevd: [11, 2],
  gemv: [11, 1],
  symv: [10, 1],
  trmv: [8, 3],
  trsv: [8, 3],
  axpy: [6, 0],
  dot: [5, 0],
} as const;

type Routine = keyof typeof SIGNATURES;
type Letter = 'N' | 'T' | 'U' | 'L' | 'R' | 'V';

/** More than any one call needs, so that a ring of cells never overwrites an argument of the same call. */
const CELLS = 16;

/**
 * Fortran's calling convention: every argument by address, and the length of each letter appended by value.
 * A cell has eight bytes, which suits libraries with 32-bit and with 64-bit integers alike.
 */
export class Fortran {
  private readonly buffer = new ArrayBuffer(8 * CELLS);
  private readonly integers = new Int32Array(this.buffer);
  private readonly singles = new Float32Array(this.buffer);
  private readonly doubles = new Float64Array(this.buffer);
  private readonly alphabet = new Uint8Array(new ArrayBuffer(128));
  private readonly addresses: bigint[];
  private readonly bound: Record<'s' | 'd', Partial<Record<Routine, ForeignFunction>>> = { s: {}, d: {} };
  private cell = 0;
  readonly letters = {} as Record<Letter, bigint>;

  constructor(private readonly library: Library) {
    const first = library.address(this.integers);
    this.addresses = Array.from({ length: CELLS }, (_, cell) => first + BigInt(8 * cell));
    for (const letter of 'NTULRV') {
      const code = letter.charCodeAt(0);
      this.alphabet[code] = code;
      this.letters[letter as Letter] = library.address(this.alphabet) + BigInt(code);
    }
  }

  /** The routine in the precision of `like`, bound at its first use. */
  routine(name: Routine, like: Reals): ForeignFunction {
    const prefix = like instanceof Float64Array ? 'd' : 's';
    const bound = this.bound[prefix];
    bound[name] ??= this.bind(`${prefix}${name}_`, name);
    return bound[name];
  }

  int(value: number): bigint {
    const cell = this.nextCell();
    this.integers[2 * cell] = value;
    this.integers[2 * cell + 1] = 0;
    return this.addresses[cell];
  }

  real(value: number, like: Reals): bigint {
    const cell = this.nextCell();
    if (like instanceof Float64Array) this.doubles[cell] = value;
    else this.singles[2 * cell] = value;
    return this.addresses[cell];
  }

  /** What the routine left in the last `int` handed to it: LAPACK's `info`. */
  get info(): number {
    return this.integers[2 * this.cell];
  }

  private nextCell(): number {
    this.cell = (this.cell + 1) % CELLS;
    return this.cell;
  }

  private bind(symbol: string, name: Routine): ForeignFunction {
    const [pointers, letters] = SIGNATURES[name];
    const parameters = [...Array<CType>(pointers).fill('void *'), ...Array<CType>(letters).fill('size_t')];
    const routine = this.library.bind(symbol, name === 'dot' ? 'double' : 'void', parameters);
    if (!routine) throw new BackendError(`${this.library.file} has no ${symbol}; it must hold both BLAS and LAPACK`);
    return routine;
  }
}
