import { availableMemory } from '#platform/memory';
import type { Backend } from '../backends/backend.js';
import { BackendError, InputError, LimitError } from '../errors.js';
import { type Costs, estimateCosts } from '../newton/costs.js';
import type { SparsePlan } from '../newton/sparse/index.js';
import type { Point, StandardForm } from '../problem/standard-form.js';
import { T } from '../tune.js';
import type { Hardware } from './hardware.js';
import type { PathOptions } from './open-path.js';
import type { Run } from './run.js';

interface Attempt {
  /** What the log says when the solve turns to this attempt. */
  readonly note?: string;
  readonly path: PathOptions;
  readonly extended?: boolean;
}

/** A sparse factorization's flops cost about this many of a dense one's. */
const SPARSE_PENALTY = 3;
/** Double-double is some hundred times slower, so it is kept for iterations of no more flops than this. */
const EXTENDED_LIMIT = T('XL', 1e8);
/** From this many seconds on `wasm`, a BLAS is worth a word. */
const LONG_SOLVE = 5;

/** Chooses where and how to solve, and what to try when a path stalls. */
export class Strategy {
  backend!: Backend;
  extendedIterations = 0;
  /** Why the last path ended short of the tolerance. */
  stall?: string;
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
    const attempts = this.attempts(run.checkpoints.resumed());
    await run.stopwatch.time('setup', () => this.chooseBackend());
    for (const certificate of run.prepared.evidentCertificates()) run.referee.offer(certificate);
    for (const attempt of attempts) {
      if (attempt.note) run.say(`${this.stall}: ${attempt.note}`);
      await this.attempt(attempt);
      if (run.referee.settled) break;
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

  private attempts(resumed: Point | undefined): Attempt[] {
    const { method, options, prepared } = this.run;
    const { form } = prepared;
    const isDynamic = (options.algorithm ?? 'dynamic') === 'dynamic';
    const given =
      options.start && form === prepared.standard.form ? prepared.standard.toPoint(options.start, false) : undefined;
    const feasible = given !== undefined && method.needsFeasibleStart;
    if (feasible) this.demandFeasible(given);
    const chosen = options.scaling === 'auto' ? undefined : options.scaling;
    const scaling = isDynamic && options.kernel === undefined ? (chosen ?? cheaperScaling(this.costs)) : 'nt';
    const careful = { embedded: true, scaling: chosen ?? 'nt', precision: 'full' } as const;
    const embedded = method.needsFeasibleStart ? !feasible : T('EMB', 0) === 1;
    const start = resumed ?? given ?? (isDynamic ? 'fitted' : 'centred');

    const attempts: Attempt[] = [
      { path: { embedded, start, feasible, scaling, precision: options.precision, roughSpectrum: isDynamic } },
    ];
    if (T('ONE', 0)) return attempts;
    if (!embedded || typeof start !== 'string')
      attempts.push({ note: 'starting again on the self-dual embedding', path: careful });
    if (isDynamic && extendedCost(form, this.costs) <= EXTENDED_LIMIT) {
      attempts.push({
        note: 'starting again in double-double arithmetic, on the CPU',
        path: { ...careful, embedded: T('XE', 0) === 1, scaling: T('XH', 0) ? 'hkm' : 'nt' },
        extended: true,
      });
    }
    return attempts;
  }

  private demandFeasible(start: Point): void {
    const { prepared, tolerance, options } = this.run;
    const [primal, primalCone, dual, dualCone, , complementarity] = prepared.verifier.errors(start).dimacs;
    if (Math.max(primal, dual) <= tolerance && Math.max(primalCone, dualCone) === 0 && complementarity > 0) return;
    const worst = Math.max(primal, primalCone, dual, dualCone).toExponential(1);
    throw new InputError(
      `${options.algorithm} needs a strictly feasible start, and this one is off by ${worst}: leave it out to use the embedding`,
    );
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

  private async attempt({ path, extended }: Attempt): Promise<void> {
    const { run, hardware } = this;
    if (extended) {
      const { ExtendedBackend } = await import('../backends/extended/extended-backend.js');
      const before = run.budget.iterations;
      this.stall = await run.follow(new ExtendedBackend(), path, false).finally(() => {
        this.extendedIterations += run.budget.iterations - before;
      });
      return;
    }
    const { backend } = this;
    try {
      this.stall = await run.follow(backend, { ...path, sparse: this.sparse }, hardware.automatic && !backend.onHost);
    } catch (error) {
      if (!(error instanceof BackendError) || backend.onHost) throw error;
      hardware.dropGpu();
      if (!hardware.automatic) throw error;
      this.sparse = await planSparse(run.prepared.equilibrated.form, this.costs);
      this.use(await hardware.cpu(), `moving to the CPU because the GPU failed: ${error.message}`);
      return this.attempt({ path: { ...path, start: run.checkpoints.latest ?? path.start } });
    }
    this.backend.release();
    run.prepared.verifier.release();
  }
}

/** Nesterov-Todd scaling takes some 40 n³ flops an iteration and HKM 7 n³, but its Schur complement is cheaper. */
function cheaperScaling({ cubes, factor, pass }: Costs): 'nt' | 'hkm' {
  return T('NT', 100) * cubes > factor + pass ? 'hkm' : 'nt';
}

function extendedCost({ A }: StandardForm, { factor, cubes }: Costs): number {
  return factor + 60 * cubes + Math.min(A.values.length ** 2, A.rows * (A.values.length + 4 * cubes));
}

async function planSparse(form: StandardForm, { factor }: Costs): Promise<SparsePlan | undefined> {
  const { A, cones } = form;
  const coupled = cones.semidefinite.length === 1 && cones.free + cones.nonnegative + cones.secondOrder.length === 0;
  if (T('NOSP', 0) || coupled || A.rows + cones.free < 64) return undefined;
  const { analyze } = await import('../newton/sparse-system.js');
  return analyze(form, factor / SPARSE_PENALTY);
}
