import { availableMemory } from '#platform/memory';
import type { Backend } from '../backends/backend.js';
import { type Costs, estimateCosts } from '../cost/work.js';
import type { Hardware } from '../devices/hardware.js';
import { BackendError, LimitError } from '../errors.js';
import type { SparsePlan } from '../newton/sparse/index.js';
import type { StandardForm } from '../restate/standard-form.js';
import { attempts } from './attempts.js';
import type { Course, Run } from './run.js';

/** A sparse factorization's flops cost about this many of a dense one's. */
const SPARSE_PENALTY = 3;
/** From this many seconds on `wasm`, a BLAS is worth a word. */
const LONG_SOLVE = 5;

/** Chooses where and how to solve, and what to try when a path stalls. */
export class Strategy {
  backend!: Backend;
  extendedIterations = 0;
  private readonly costs: Costs;
  private sparse?: SparsePlan;

  constructor(
    private readonly run: Run,
    private readonly hardware: Hardware,
  ) {
    this.costs = estimateCosts(run.prepared.form);
  }

  async solve(): Promise<void> {
    const { run, hardware } = this;
    await run.stopwatch.time('setup', () => this.chooseBackend());
    for (const certificate of run.prepared.evidentCertificates()) run.referee.offer(certificate);
    let stall: string | undefined;
    for (const { note, extended, ...course } of attempts(run, this.costs)) {
      if (note) run.say(stall ? `${stall}: ${note}` : note);
      stall = await (extended ? this.followExtended(course) : this.follow(course));
    }
    if (
      this.backend.name === 'wasm' &&
      hardware.missingBlas &&
      run.stopwatch.seconds > LONG_SOLVE &&
      'process' in globalThis
    ) {
      run.say(
        'a system BLAS would make dense work several times faster: install OpenBLAS (on Debian, libopenblas0-pthread)',
      );
    }
  }

  private async chooseBackend(): Promise<void> {
    const { run, hardware, costs } = this;
    if (!hardware.boundToGpu) this.sparse = await planSparse(run.prepared.equilibrated.form, costs);
    const { backend, reason } = await hardware.choose(costs, this.sparse !== undefined);
    this.use(backend, reason);
  }

  private use(backend: Backend, reason: string): void {
    const { costs, sparse } = this;
    const bytes = sparse ? costs.coneBytes + sparse.bytes : costs.denseBytes;
    if (backend.onHost && bytes > availableMemory()) {
      const [needed, there] = [bytes, availableMemory()].map((size) => (size / 2 ** 30).toFixed(1));
      throw new LimitError(`solving this problem needs about ${needed} GiB of memory, and there are ${there} GiB`);
    }
    this.backend = backend;
    this.run.say(`back end: ${backend.name} (${backend.description}): ${reason}`);
  }

  private async follow(course: Course): Promise<string | undefined> {
    const { run, hardware, backend } = this;
    try {
      const stall = await run.follow(backend, {
        ...course,
        sparse: this.sparse,
        recoverable: hardware.automatic && !backend.onHost,
      });
      backend.release();
      run.prepared.verifier.release();
      return stall;
    } catch (error) {
      if (!(error instanceof BackendError) || backend.onHost) throw error;
      hardware.dropGpu();
      if (!hardware.automatic) throw error;
      this.sparse = await planSparse(run.prepared.equilibrated.form, this.costs);
      this.use(await hardware.cpu(), `moving to the CPU because the GPU failed: ${error.message}`);
      return this.follow({ ...course, start: (!course.seeking && run.checkpoints.latest) || course.start });
    }
  }

  private async followExtended(course: Course): Promise<string | undefined> {
    const { budget } = this.run;
    const { ExtendedBackend } = await import('../backends/extended/extended-backend.js');
    const before = budget.iterations;
    try {
      return await this.run.follow(new ExtendedBackend(), course);
    } finally {
      this.extendedIterations += budget.iterations - before;
    }
  }
}

async function planSparse(form: StandardForm, { factor }: Costs): Promise<SparsePlan | undefined> {
  const { A, cones } = form;
  const coupled = cones.semidefinite.length === 1 && cones.free + cones.nonnegative + cones.secondOrder.length === 0;
  if (coupled || A.rows + cones.free < 64) return undefined;
  const { analyze } = await import('../newton/sparse-system.js');
  return analyze(form, factor / SPARSE_PENALTY);
}
