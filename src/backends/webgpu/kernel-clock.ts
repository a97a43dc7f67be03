/** Times every dispatch on a device by its timestamp queries. Each then gets a pass of its own, which slows a solve. */
import { waitFor } from '#platform/gpu';
import { USAGE } from './memory.js';

export interface KernelTime {
  kernel: string;
  dispatches: number;
  seconds: number;
}

/** The most that WebGPU allows in a set. */
const QUERIES = 4096;
const [QUERY_BYTES, QUERY_RESOLVE, MAP_READ] = [8, 512, 1];

const clocks = new WeakMap<GPUDevice, KernelClock>();

export const clockOn = (device: GPUDevice): KernelClock | undefined => clocks.get(device);

export class KernelClock {
  private readonly sets: { readonly querySet: GPUQuerySet; readonly kernels: string[] }[] = [];

  /** The device must have the feature `timestamp-query`. */
  constructor(private readonly device: GPUDevice) {}

  start(): void {
    clocks.set(this.device, this);
  }

  /** Describes a pass for one dispatch of this kernel. */
  pass(kernel: string): GPUComputePassDescriptor {
    if ((this.sets.at(-1)?.kernels.length ?? QUERIES) >= QUERIES / 2) {
      this.sets.push({ querySet: this.device.createQuerySet({ type: 'timestamp', count: QUERIES }), kernels: [] });
    }
    const { querySet, kernels } = this.sets[this.sets.length - 1];
    const end = 2 * kernels.push(kernel) - 1;
    return { timestampWrites: { querySet, beginningOfPassWriteIndex: end - 1, endOfPassWriteIndex: end } };
  }

  /** The kernels that ran, costliest first. */
  async stop(): Promise<KernelTime[]> {
    clocks.delete(this.device);
    const times = new Map<string, KernelTime>();
    for (const { querySet, kernels } of this.sets.splice(0)) {
      const stamps = await this.read(querySet, 2 * kernels.length);
      kernels.forEach((kernel, k) => {
        const time = times.get(kernel) ?? { kernel, dispatches: 0, seconds: 0 };
        times.set(kernel, time);
        time.dispatches++;
        // A device's counter may start anew between two stamps.
        time.seconds += Math.max(0, Number(stamps[2 * k + 1] - stamps[2 * k])) / 1e9;
      });
    }
    return [...times.values()].sort((a, b) => b.seconds - a.seconds);
  }

  private async read(querySet: GPUQuerySet, count: number): Promise<BigUint64Array> {
    const { device } = this;
    const size = count * QUERY_BYTES;
    const resolved = device.createBuffer({ size, usage: QUERY_RESOLVE | USAGE.copySource });
    const staging = device.createBuffer({ size, usage: USAGE.mapRead | USAGE.copyTarget });
    const encoder = device.createCommandEncoder();
    encoder.resolveQuerySet(querySet, 0, count, resolved, 0);
    encoder.copyBufferToBuffer(resolved, 0, staging, 0, size);
    device.queue.submit([encoder.finish()]);
    await waitFor(staging.mapAsync(MAP_READ));
    const stamps = new BigUint64Array(staging.getMappedRange().slice(0));
    for (const used of [querySet, resolved, staging]) used.destroy();
    return stamps;
  }
}
