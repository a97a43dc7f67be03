import { canBlock, startWorker } from '#platform/workers';
import { Arena } from './arena.js';
import type { Exports } from './module.js';

/** The first page belongs to the kernels: the job board of kernels/team.ts, and their constants. */
const FIRST_SCRATCH = 2 ** 16;

/** A worker's program, as text so that no bundler has to know of it. */
const WORKER = `({ module, memory, scratch, generation }) => {
  const { exports } = new WebAssembly.Instance(module, { env: { memory }, host: { hire() {} } });
  try {
    exports.serve(scratch, generation);
  } catch {
    exports.abandon();
  }
}`;

/** Closed engines. The collector is slow to notice shared memory, so one that is still there is used again. */
const spares: WeakRef<Engine>[] = [];

/** An instance of the kernels, with its memory and its workers. */
export class Engine {
  readonly arena = new Arena();
  exports!: Exports;
  /** Where arrays begin, after each thread's scratch memory. */
  private floor = 0;
  private generation = 0;
  private readonly stopWorkers: (() => void)[] = [];

  private constructor(private readonly module: WebAssembly.Module) {}

  /** `patience` multiplies the work that it does alone before it starts the other threads. */
  static async open(module: WebAssembly.Module, threads: number, patience = 1): Promise<Engine> {
    let engine: Engine | undefined;
    while (!engine && spares.length > 0) engine = spares.pop()?.deref();
    engine ??= await new Engine(module).instantiate();
    engine.floor = engine.scratch(threads);
    engine.release();
    engine.generation = engine.exports.lead(FIRST_SCRATCH, threads, canBlock(), patience);
    return engine;
  }

  /** The address of an array. An ordinary one begins near 0, where the kernels would overwrite their own state. */
  readonly at = (array: Float64Array | Float32Array | Int32Array): number => {
    const address = array.byteOffset;
    if (address < this.floor && array.length > 0)
      throw new TypeError('the array is not from float64, float32 or int32');
    return address;
  };

  /** Frees every array at once. */
  release(): void {
    this.arena.reset(this.floor);
  }

  close(): void {
    // A new generation dismisses the workers; stopping them also ends those that are still starting.
    this.exports.lead(FIRST_SCRATCH, 1, false, 1);
    for (const stop of this.stopWorkers.splice(0)) stop();
    spares.push(new WeakRef(this));
  }

  private async instantiate(): Promise<Engine> {
    const imports = { env: { memory: this.arena.memory }, host: { hire: (count: number) => this.hire(count) } };
    this.exports = (await WebAssembly.instantiate(this.module, imports)).exports as Exports;
    return this;
  }

  private scratch(thread: number): number {
    return FIRST_SCRATCH + thread * this.exports.scratchBytes();
  }

  private hire(count: number): void {
    const { module, generation, stopWorkers } = this;
    try {
      while (stopWorkers.length < count) {
        const scratch = this.scratch(stopWorkers.length + 1);
        stopWorkers.push(startWorker(WORKER, { module, memory: this.arena.memory, scratch, generation }));
      }
    } catch {
      // Where workers are forbidden, the caller does every part itself.
    }
  }
}
