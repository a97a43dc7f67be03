import { BackendError } from '../../errors.js';

const PAGE = 2 ** 16;
const ALIGNMENT = 64;
/** 4 GiB, then what a phone or a 32-bit system may grant. */
const MAXIMUM_PAGES = [65536, 16384, 4096];
/** Growing is slow with workers running, and pages cost nothing until they are touched. */
const GROWTH_PAGES = 256;

/**
 * Hands out WebAssembly memory from the bottom up, and takes it all back at once.
 * The memory is shared even on one thread, because only then do views survive its growth.
 */
export class Arena {
  readonly memory: WebAssembly.Memory;
  /** One page short of the maximum, so that no address just past an array wraps around to 0. */
  readonly limit: number;
  private buffer: ArrayBuffer;
  private top = 0;
  /** Memory from here on has never been handed out, and is still zero. */
  private used = 0;

  constructor() {
    const { memory, maximum } = reserveMemory();
    this.memory = memory;
    this.buffer = memory.buffer;
    this.limit = (maximum - 1) * PAGE;
  }

  /** Frees everything, and hands out nothing below `floor`. */
  reset(floor: number): void {
    this.top = 0;
    this.borrow(floor);
    this.top = align(floor);
  }

  /** The bytes that can still be handed out. */
  get room(): number {
    return this.limit - this.top;
  }

  /** Zeros: a buffer, and where in it they begin. */
  allocate(bytes: number): [ArrayBuffer, number] {
    const stale = Math.min(align(bytes), this.used - this.top);
    const address = this.borrow(bytes);
    if (stale > 0) new Float64Array(this.buffer, address, stale / 8).fill(0);
    this.top += align(bytes);
    return [this.buffer, address];
  }

  /** The address of uncleared memory that is the caller's until the next allocation. */
  borrow(bytes: number): number {
    const end = this.top + align(bytes);
    if (end > this.buffer.byteLength) this.grow(end);
    this.used = Math.max(this.used, end);
    return this.top;
  }

  private grow(end: number): void {
    const needed = `the wasm back end needs about ${gibibytes(end)} GiB`;
    if (end > this.limit) {
      throw new BackendError(
        `out of memory: ${needed}, and WebAssembly ends at ${gibibytes(this.limit)} GiB; the native back end has no such limit`,
      );
    }
    const pages = Math.min(Math.ceil(end / PAGE) + GROWTH_PAGES, this.limit / PAGE);
    try {
      this.memory.grow(pages - this.buffer.byteLength / PAGE);
    } catch {
      throw new BackendError(`out of memory: ${needed}, which the system refused`);
    }
    this.buffer = this.memory.buffer;
  }
}

const align = (bytes: number): number => Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
const gibibytes = (bytes: number): number => Math.ceil((100 * bytes) / 2 ** 30) / 100;

function reserveMemory(): { memory: WebAssembly.Memory; maximum: number } {
  let refusal: unknown;
  for (const maximum of MAXIMUM_PAGES) {
    try {
      return { memory: new WebAssembly.Memory({ initial: 1, maximum, shared: true }), maximum };
    } catch (error) {
      refusal = error;
    }
  }
  throw refusal;
}
