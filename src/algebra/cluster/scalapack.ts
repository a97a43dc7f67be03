import { BackendError } from '../../errors.js';
import type { CType, ForeignFunction, Library } from '../../platform/library.js';
import type { Reals } from '../vectors.js';

/** A number is passed as an integer, and a string as one letter. */
export type Argument = number | string | Reals | Int32Array;

/** The letter by which a routine's name gives the type of its numbers. */
export const typeLetter = (array: Reals | Int32Array): string =>
  array instanceof Float64Array ? 'd' : array instanceof Float32Array ? 's' : 'i';

/** ScaLAPACK with its PBLAS and BLACS, by Fortran's convention. The BLACS hide which MPI lies beneath. */
export class Scalapack {
  private readonly bound = new Map<string, ForeignFunction>();

  constructor(readonly library: Library) {}

  call(name: string, ...values: Argument[]): void {
    const lengths = values.filter((value) => typeof value === 'string').map(() => 1);
    const routine = this.bound.get(name) ?? this.bind(name, values.length, lengths.length);
    routine(...values.map(byAddress), ...lengths);
  }

  private bind(name: string, pointers: number, letters: number): ForeignFunction {
    const parameters = [...Array<CType>(pointers).fill('void *'), ...Array<CType>(letters).fill('size_t')];
    const routine = this.library.bind(`${name}_`, 'void', parameters);
    if (!routine) throw new BackendError(`${this.library.file} has no ${name}_; it must hold ScaLAPACK and the BLACS`);
    this.bound.set(name, routine);
    return routine;
  }
}

function byAddress(value: Argument): ArrayBufferView {
  if (typeof value === 'number') return Int32Array.of(value);
  return typeof value === 'string' ? Uint8Array.of(value.charCodeAt(0), 0) : value;
}
