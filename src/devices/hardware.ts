import type { Backend } from '../backends/backend.js';
import { CpuBackend } from '../backends/cpu/cpu-backend.js';
import type { BackendOptions } from '../backends/options.js';
import { repaysOpeningGpu } from '../cost/backend.js';
import type { Work } from '../cost/work.js';
import { BackendError, OptionError } from '../errors.js';
import { type GpuBackend, openCpu, openGpu } from './open.js';

export interface Choice {
  readonly backend: Backend;
  readonly reason: string;
}

/** The back ends of one `Solver`, each opened when first needed and then kept. */
export class Hardware {
  /** Why `wasm` stands in for `native`, if it does. */
  missingBlas?: string;
  private cpuBackend?: CpuBackend;
  private gpuBackend?: GpuBackend;

  constructor(private readonly options: BackendOptions) {}

  get automatic(): boolean {
    return (this.options.backend ?? 'auto') === 'auto';
  }

  /** Whether the solve starts on the GPU whatever its size. A caller who hands over a device means it to be used. */
  get boundToGpu(): boolean {
    return this.options.backend === 'webgpu' || (this.automatic && this.options.device !== undefined);
  }

  /** Only a single CPU factors a sparse Newton system. */
  get allowsSparse(): boolean {
    return !this.boundToGpu && this.options.backend !== 'mpi';
  }

  /** A solve on a reused `Solver` may repeat its back-end options, but cannot change them. */
  demandUnchanged(options: BackendOptions): void {
    for (const name of ['backend', 'threads', 'blas', 'device'] as const) {
      if (options[name] === undefined || options[name] === this.options[name]) continue;
      throw new OptionError(`${name} is fixed when a Solver is made: pass it to new Solver()`);
    }
  }

  async cpu(): Promise<CpuBackend> {
    if (this.options.backend === 'mpi')
      this.cpuBackend ??= await (await import('../backends/mpi/mpi-backend.js')).openMpi(this.options);
    this.cpuBackend ??= new CpuBackend(
      await openCpu(this.options, (reason) => {
        this.missingBlas = reason;
      }),
    );
    return this.cpuBackend;
  }

  async choose(work: Work, bytes: number, sparse: boolean): Promise<Choice> {
    const cpu = await this.cpu();
    if (this.options.backend === 'webgpu') return { backend: await this.gpu(bytes), reason: 'as requested' };
    if (!this.automatic) return { backend: cpu, reason: 'as requested' };
    try {
      const objection = this.boundToGpu ? undefined : await this.objection(work, sparse, cpu);
      if (objection) return { backend: cpu, reason: objection };
      return {
        backend: await this.gpu(bytes),
        reason: this.boundToGpu ? 'a device was given' : 'the problem is large and dense',
      };
    } catch (error) {
      if (!(error instanceof BackendError)) throw error;
      return { backend: cpu, reason: `the GPU cannot be used: ${error.message}` };
    }
  }

  /** Lets go of a GPU that failed, so that the next solve opens it anew. */
  dropGpu(): void {
    this.gpuBackend?.close();
    this.gpuBackend = undefined;
  }

  release(): void {
    this.gpuBackend?.release();
    this.cpuBackend?.release();
  }

  close(): void {
    this.dropGpu();
    this.cpuBackend?.close();
    this.cpuBackend = undefined;
  }

  private async gpu(bytes: number): Promise<GpuBackend> {
    this.gpuBackend ??= await openGpu(this.options);
    this.gpuBackend.checkMemory(bytes);
    return this.gpuBackend;
  }

  private async objection(work: Work, sparse: boolean, cpu: Backend): Promise<string | undefined> {
    if (sparse) return 'the Newton system is sparse';
    if (!repaysOpeningGpu(work)) return 'the problem is too small to gain from a GPU';
    return (await import('./select.js')).objectionToGpu(work, cpu, this.options);
  }
}
