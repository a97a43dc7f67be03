import type { Costs } from '../cost/work.js';
import { InputError } from '../errors.js';
import type { Point, StandardForm } from '../restate/standard-form.js';
import type { Course, Run } from './run.js';

export interface Attempt extends Course {
  /** What the log says when the solve turns to this attempt. */
  readonly note?: string;
  readonly extended?: boolean;
}

/** Double-double is some hundred times slower, so it is kept for iterations of no more flops than this. */
const EXTENDED_LIMIT = 5e7;
/** From this error a path can be finished, and need not be begun again. */
const NEAR = 1e-3;
/** A point this good leaves no room for a certificate, nor much for another path in the same arithmetic. */
const ALMOST = 1e-5;

/** What to try, in order. Each attempt is chosen once the ones before it have ended. */
export function* attempts(run: Run, costs: Costs): Generator<Attempt> {
  const { method, options, prepared, referee } = run;
  const isDynamic = (options.algorithm ?? 'dynamic') === 'dynamic';
  const given = options.start && givenStart(run);
  const start = run.checkpoints.resumed() ?? given ?? (isDynamic ? 'fitted' : 'centred');
  const feasible = given !== undefined && method.needsFeasibleStart;
  const embedded = method.needsFeasibleStart && !feasible;
  const chosen = options.scaling === 'auto' ? undefined : options.scaling;
  const scaling = chosen ?? (isDynamic && options.kernel === undefined ? cheaperScaling(costs) : 'nt');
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
  if (!referee.settled && extendedCost(prepared.form, costs) <= EXTENDED_LIMIT) {
    yield {
      note: 'starting again in double-double arithmetic, on the CPU',
      ...careful,
      embedded: false,
      extended: true,
    };
  }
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

/** Nesterov-Todd scaling is the more accurate, so it is taken where the Newton system hides its cost. */
function cheaperScaling({ eigenvectors, factor }: Costs): 'nt' | 'hkm' {
  return eigenvectors > factor ? 'hkm' : 'nt';
}

function extendedCost({ A }: StandardForm, { factor, cubes }: Costs): number {
  return factor + 60 * cubes + Math.min(A.values.length ** 2, A.rows * (A.values.length + 4 * cubes));
}
