/** `is<T>()(a, b)` type-checks only if each value's type can stand for T, and T for it. */
export declare function is<T>(): <A extends T[]>(
  ...values: A & { [K in keyof A]: [T] extends [A[K]] ? A[K] : never }
) => void;
