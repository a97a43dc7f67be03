// What Int32Array and Float64Array are in compiled loops: unchecked addresses, with the length just before the entries.

/** Keeps the entries aligned for SIMD. */
const HEADER: usize = 16;

/** Zeros. */
export function allocate(length: i32, size: i32): usize {
  if (<u32>length > <u32>((1 << 29) / size)) unreachable();
  const address = heap.alloc(HEADER + length * size) + HEADER;
  store<i32>(address - 4, length);
  memory.fill(address, 0, length * size);
  return address;
}

/** Frees everything. */
export function reset(): void {
  heap.reset();
}

@global
@unmanaged
@final
export class Entries<T> {
  constructor(length: i32) {
    // biome-ignore lint/correctness/noConstructorReturn: the array is its address
    return changetype<Entries<T>>(allocate(length, <i32>sizeof<T>()));
  }

  @inline
  get length(): i32 {
    return load<i32>(changetype<usize>(this) - 4);
  }

  @inline
  @operator('[]')
  read(i: i32): T {
    return load<T>(changetype<usize>(this) + ((<usize>i) << alignof<T>()));
  }

  @inline
  @operator('[]=')
  write(i: i32, value: T): void {
    store<T>(changetype<usize>(this) + ((<usize>i) << alignof<T>()), value);
  }

  set(source: Entries<T>): void {
    memory.copy(changetype<usize>(this), changetype<usize>(source), source.length * sizeof<T>());
  }

  fill(value: T, from: i32 = 0, to: i32 = this.length): Entries<T> {
    for (let i = from; i < to; i++) this.write(i, value);
    return this;
  }

  slice(from: i32 = 0, to: i32 = this.length): Entries<T> {
    const copy = allocate(to - from, <i32>sizeof<T>());
    memory.copy(copy, changetype<usize>(this) + from * sizeof<T>(), (to - from) * sizeof<T>());
    return changetype<Entries<T>>(copy);
  }
}
