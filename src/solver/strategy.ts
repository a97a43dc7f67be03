import type { Backend } from '../backends/backend.js';
import { demandHostMemory, estimateBytes } from '../cost/memory.js';
import { describePlan } from '../cost/plan.js';
import { chooseSparse } from '../cost/system.js';
import { estimateWork, type Work } from '../cost/work.js';
import type { Hardware } from '../devices/hardware.js';
import { BackendError } from '../errors.js';
import type { SparsePlan } from '../newton/sparse/index.js';
import { attempts, firstScaling } from './attempts.js';
import type { Course, Run } from './run.js';

/** From this many seconds on `wasm`, a BLAS is worth a word. */
const LONG_SOLVE = 5;

/** Chooses where and how to solve, and what to try when a path stalls. */
export class Strategy {
  backend!: Backend;
  extendedIterations = 0;
  private readonly work: Work;
  private sparse?: SparsePlan;

  constructor(
    private readonly run: Run,
    private readonly hardware: Hardware,
  ) {
    this.work = estimateWork(run.prepared.form);
  }

  async solve(): Promise<void> {
    const { run, hardware } = this;
    await run.stopwatch.time('setup', () => this.chooseBackend());
    for (const certificate of run.prepared.evidentCertificates()) run.referee.offer(certificate);
    let stall: string | undefined;
    for (const { note, extended, ...course } of attempts(run, this.work, this.backend)) {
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
    const { run, hardware, work } = this;
    if (!hardware.boundToGpu) this.sparse = chooseSparse(run.prepared.equilibrated.form, work);
    const { backend, reason } = await hardware.choose(
      work,
      estimateBytes(run.prepared.form),
      this.sparse !== undefined,
    );
    this.use(backend, reason);
  }

  private use(backend: Backend, reason: string): void {
    const { run, work, sparse } = this;
    const { form } = run.prepared;
    if (backend.onHost) demandHostMemory(estimateBytes(form, sparse));
    this.backend = backend;
    run.say(`back end: ${backend.name} (${backend.description}): ${reason}`);
    const scaling = firstScaling(run.options, work, backend);
    run.say(`plan: ${describePlan(form, work, { backend, scaling, sparse, precision: run.options.precision })}`);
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
      this.sparse = chooseSparse(run.prepared.equilibrated.form, this.work);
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
