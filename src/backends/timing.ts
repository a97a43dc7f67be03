/** Times work on any back end. A wait may cost far more than the work, as its 100 ms in Firefox, and is discounted. */
import type { Backend } from './backend.js';

/** Work is timed once it lasts this many seconds, and this many waits. */
const [LEAST_SECONDS, LEAST_WAITS] = [0.025, 6];
const TRIALS = 2;
const ORDERS = [128, 256, 512, 1024, 2048];

/** A load is a product of some order, repeated. */
export interface Load {
  readonly order: number;
  readonly repeats: number;
}

export class Timer {
  private constructor(
    private readonly backend: Backend,
    /** The seconds of a wait with nothing to wait for. Where waits end on a tick, no time is more precise than this. */
    readonly wait: number,
  ) {}

  static async on(backend: Backend): Promise<Timer> {
    return new Timer(backend, await new Timer(backend, 0).seconds(() => undefined, 1));
  }

  /** The least of a few timings, after one more that compiles what the work needs. */
  async seconds(work: () => void, repeats: number): Promise<number> {
    const flag = this.backend.allocate(1);
    work();
    await this.backend.read(flag);
    let least = Number.POSITIVE_INFINITY;
    for (let trial = 0; trial < TRIALS; trial++) {
      const start = performance.now();
      for (let k = 0; k < repeats; k++) work();
      await this.backend.read(flag);
      least = Math.min(least, (performance.now() - start) / 1000);
    }
    return Math.max(0, least - this.wait);
  }

  /** The seconds of one call, from as many as it takes to drown the wait. */
  async each(work: () => void): Promise<number> {
    for (let repeats = 1; ; repeats *= 4) {
      const seconds = await this.seconds(work, repeats);
      if (this.isTelling(seconds)) return seconds / repeats;
    }
  }

  async product({ order, repeats }: Load): Promise<number> {
    const { backend } = this;
    const [out, a] = [0, 1].map(() => backend.allocate(order, order));
    backend.fill(a, Math.PI);
    try {
      return await this.seconds(() => backend.multiply(out, a, a, { transposeB: true }), repeats);
    } finally {
      backend.release();
    }
  }

  /** The lightest load of products that drowns the wait, and its seconds. */
  async tellingProduct(): Promise<Load & { seconds: number }> {
    for (let step = 0; ; step++) {
      const last = Math.min(step, ORDERS.length - 1);
      const load = { order: ORDERS[last], repeats: 2 ** (step - last) };
      const seconds = await this.product(load);
      if (this.isTelling(seconds)) return { ...load, seconds };
    }
  }

  private isTelling(seconds: number): boolean {
    return seconds >= Math.max(LEAST_SECONDS, LEAST_WAITS * this.wait);
  }
}
