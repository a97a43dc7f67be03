import { BackendError } from '../../errors.js';
import type { Library } from '../../platform/library.js';
import type { Passes } from '../passes.js';
import { Engine } from '../wasm/engine.js';
import { kernelModule } from '../wasm/module.js';
import { simdPasses } from '../wasm/simd-passes.js';
import { plainPasses } from './plain-passes.js';

/** An array may take this share of the WebAssembly memory that is left, so that the small ones always find room. */
const LARGEST_SHARE = 1 / 2;
/** The kernels' own state lies below this address, and so do all the arrays of a small problem. */
const UNADVISED = 2 ** 22;
/** The passes wait on memory, so they repay a worker's start much later than products do. */
const PATIENCE = 16;

/**
 * The native back end's arrays. BLAS reads any memory, but the SIMD passes only WebAssembly's, so arrays go there while
 * it lasts. It ends at 4 GiB: what does not fit is allocated outside, and a pass that touches it is a plain loop.
 */
export class NativeMemory {
  passes: Passes = plainPasses;
  private simd: Passes = plainPasses;

  private constructor(
    private readonly library: Library,
    private engine: Engine | undefined,
  ) {
    if (!engine) return;
    this.passes = this.simd = simdPasses(engine);
    // First touches of small pages cost as much as several iterations.
    this.advise(engine, 'huge');
  }

  /** Where the system refuses WebAssembly its address space, every array is outside. */
  static async open(library: Library, threads = 1): Promise<NativeMemory> {
    const engine = await kernelModule()
      .then(({ module }) => Engine.open(module, threads, PATIENCE))
      .catch(() => undefined);
    return new NativeMemory(library, engine);
  }

  get arena(): Engine['arena'] | undefined {
    return this.engine?.arena;
  }

  /** Zeros: a buffer, and where in it they begin. */
  allocate(bytes: number): [ArrayBuffer, number] {
    const { arena } = this;
    if (arena && bytes <= LARGEST_SHARE * arena.room) return arena.allocate(bytes);
    if (arena) this.passes = eitherPasses(this.simd);
    try {
      return [new ArrayBuffer(bytes), 0];
    } catch {
      throw new BackendError(`out of memory: could not allocate ${Math.ceil(bytes / 2 ** 20)} MiB`);
    }
  }

  release(): void {
    this.engine?.release();
    this.passes = this.simd;
  }

  close(): void {
    const { engine } = this;
    // The collector is slow to notice shared memory.
    if (engine) this.advise(engine, 'unused');
    engine?.close();
    this.engine = undefined;
    this.passes = this.simd = plainPasses;
  }

  private advise({ arena }: Engine, advice: 'huge' | 'unused'): void {
    const { buffer } = arena.memory;
    const end = advice === 'huge' ? arena.limit : buffer.byteLength;
    if (buffer.byteLength > UNADVISED) this.library.advise(new Uint8Array(buffer, UNADVISED), end - UNADVISED, advice);
  }
}

function eitherPasses(simd: Passes): Passes {
  const isOutside = (operand: unknown): boolean =>
    ArrayBuffer.isView(operand)
      ? operand.buffer instanceof ArrayBuffer
      : typeof operand === 'object' && Object.values(operand ?? {}).some(isOutside);
  const either = (name: keyof Passes) => [
    name,
    (...operands: unknown[]) =>
      Reflect.apply((operands.some(isOutside) ? plainPasses : simd)[name], undefined, operands),
  ];
  return Object.fromEntries((Object.keys(simd) as (keyof Passes)[]).map(either));
}
