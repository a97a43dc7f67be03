/** A shared library, as the platform hands it to the native back end. */
export interface Library {
  /** The name or path that it was loaded by. */
  readonly file: string;
  /** Binds a C function, or gives undefined if there is none of that name. */
  bind(symbol: string, result: CType, parameters: CType[]): ForeignFunction | undefined;
  /** The address of an array that the caller keeps alive. */
  address(array: ArrayBufferView): bigint;
  /** Tells the system, if it listens, that memory wants huge or small pages, or that its contents may be dropped. */
  advise(array: ArrayBufferView, bytes: number, advice: 'huge' | 'small' | 'unused'): void;
}

export type CType = 'void' | 'int' | 'size_t' | 'double' | 'str' | 'void *';
export type ForeignFunction = (...values: unknown[]) => unknown;
