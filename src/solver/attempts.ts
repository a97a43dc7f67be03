import type { Backend } from '../backends/backend.js';
import { affordsExtended } from '../cost/backend.js';
import { chooseScaling, type Scaling } from '../cost/iteration.js';
import type { Work } from '../cost/work.js';
import { InputError } from '../errors.js';
import type { Point } from '../restate/standard-form.js';
import type { RunOptions } from './options.js';
import type { Course, Run } from './run.js';

export interface Attempt extends Course {
  /** What the log says when the solve turns to this attempt. */
  readonly note?: string;
  readonly extended?: boolean;
}

/** From this error a path can be finished, and need not be begun again. */
const NEAR = 1e-3;
/** A point this good leaves no room for a certificate, nor much for another path in the same arithmetic. */
const ALMOST = 1e-5;

/** What to try, in order. Each attempt is chosen once the ones before it have ended. */
export function* attempts(run: Run, work: Work, backend: Backend): Generator<Attempt> {
  const { method, options, prepared, referee } = run;
  const isDynamic = (options.algorithm ?? 'dynamic') === 'dynamic';
  const given = options.start && givenStart(run);
  const start = run.checkpoints.resumed() ?? given ?? (isDynamic ? 'fitted' : 'centred');
  const feasible = given !== undefined && method.needsFeasibleStart;
  const embedded = method.needsFeasibleStart && !feasible;
  const chosen = options.scaling === 'auto' ? undefined : options.scaling;
  const scaling = firstScaling(options, work, backend);
  const careful = { scaling: chosen ?? 'nt', precision: 'full' } as const;
  const error = (): number => referee.best?.error ?? Number.POSITIVE_INFINITY;

  yield { embedded, start, feasible, scaling, precision: options.precision, roughSpectrum: isDynamic };
  if (!referee.settled && scaling !== careful.scaling && error() < NEAR) {
    yield { note: 'going on with Nesterov-Todd scaling', ...careful, embedded: false, start: referee.bestIterated };
  }
  if (!referee.certain && (!embedded || typeof start !== 'string')) {
    yield { note: 'starting again on the self-dual embedding', ...careful, embedded: true };
  }
  if (!isDynamic) return;

  const [primal, dual] = prepared.asUser('primal' as const, 'dual' as const);
  const unexplained = (): boolean => !referee.settled && error() > ALMOST;
  if (unexplained() || referee.certificate?.status === 'dual_infeasible') {
    yield { note: 'testing whether the primal is feasible', ...careful, embedded: true, seeking: primal };
  }
  if (unexplained()) yield { note: 'testing whether the dual is feasible', ...careful, embedded: true, seeking: dual };
  if (!referee.settled && affordsExtended(prepared.form, work)) {
    yield {
      note: 'starting again in double-double arithmetic, on the CPU',
      ...careful,
      embedded: false,
      extended: true,
    };
  }
}

/** Only `dynamic` with its own kernels can do without the spectrum. */
export function firstScaling(
  { scaling = 'auto', algorithm = 'dynamic', kernel }: RunOptions,
  work: Work,
  backend: Backend,
): Scaling {
  if (scaling !== 'auto') return scaling;
  return algorithm === 'dynamic' && kernel === undefined ? chooseScaling(work, backend) : 'nt';
}

function givenStart({ prepared, method, options, tolerance }: Run): Point | undefined {
  const { standard, verifier, form } = prepared;
  // A padded form is trivial, and needs no start.
  if (!options.start || form !== standard.form) return undefined;
  const start = standard.toPoint(options.start, false);
  if (!method.needsFeasibleStart) return start;
  const [primal, primalCone, dual, dualCone, , complementarity] = verifier.errors(start).dimacs;
  if (Math.max(primal, dual) <= tolerance && Math.max(primalCone, dualCone) === 0 && complementarity > 0) return start;
  const worst = Math.max(primal, primalCone, dual, dualCone).toExponential(1);
  throw new InputError(
    `${options.algorithm} needs a strictly feasible start, and this one is off by ${worst}: leave it out to use the embedding`,
  );
}
