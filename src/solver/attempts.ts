import type { Backend } from '../backends/backend.js';
import { affordsExtended } from '../cost/backend.js';
import { chooseScaling, type Scaling } from '../cost/iteration.js';
import type { Work } from '../cost/work.js';
import type { RunOptions } from './options.js';
import { type Outset, usualRecipe } from './outset.js';
import type { Recipe } from './prepared.js';
import type { Referee } from './referee.js';
import type { Course, Run } from './run.js';
import type { Trail } from './watch.js';

/** A path on the present form, or a turn to another form: a new one by its recipe, or one that was tried before. */
export type Attempt = {
  /** What the log says when the solve turns to this attempt. */
  readonly note?: string;
} & (
  | { readonly course: Course; readonly extended?: boolean }
  | { readonly recipe: Recipe }
  | { readonly trail: Trail }
);

/** The present form's, whichever that is. */
interface Situation {
  readonly work: Work;
  readonly backend: Backend;
}

/** From this error a path can be finished, and need not be begun again. */
const NEAR = 1e-3;
/** A point this good leaves no room for a certificate, nor much for another path in the same arithmetic. */
const ALMOST = 1e-5;

/** What to try, in order. Each attempt is chosen once the ones before it have ended. */
export function* attempts(run: Run, outset: Outset, situation: Situation): Generator<Attempt> {
  const { referee, options } = run;
  yield* paths(run, situation, outset);
  const trails = [run.trail];
  const remedies = otherForms(run, outset);
  function* tryOtherForms(wanted: () => boolean): Generator<Attempt> {
    // Another form may take as long as all before it.
    while (wanted() && run.budget.canDouble) {
      const { done, value } = remedies.next();
      if (done) return;
      yield value;
      trails.push(run.trail);
      yield* paths(run, situation);
    }
  }

  yield* tryOtherForms(
    () => !referee.settled && (run.trail.finished || (outset.point !== undefined && trails.length === 1)),
  );
  if ((options.algorithm ?? 'dynamic') !== 'dynamic') return;
  const distance = ({ best }: Trail): number => best?.distance ?? Number.POSITIVE_INFINITY;
  const nearest = trails.reduce((best, trail) => (distance(trail) < distance(best) ? trail : best));
  if (!referee.settled && nearest !== run.trail) yield { note: 'going back to an earlier form', trail: nearest };
  yield* lastResorts(run, situation);
  yield* tryOtherForms(() => isUnexplained(referee));
}

const careful = ({ scaling }: RunOptions) =>
  ({ scaling: scaling === 'hkm' ? 'hkm' : 'nt', precision: 'full' }) as const;

/** The paths on one form. Each is slower and surer than the one before. */
function* paths(run: Run, { work, backend }: Situation, outset?: Outset): Generator<Attempt> {
  const { method, options, referee, trail } = run;
  const isDynamic = (options.algorithm ?? 'dynamic') === 'dynamic';
  const start = outset?.point ?? (isDynamic ? 'fitted' : 'centred');
  const feasible = outset?.feasible === true;
  const embedded = method.needsFeasibleStart && !feasible;
  const scaling = firstScaling(options, work, backend);
  const sure = careful(options);

  yield { course: { embedded, start, feasible, scaling, precision: options.precision, roughSpectrum: isDynamic } };
  const { presolved, reworded } = trail.prepared;
  const lostOnTheWayBack = trail.finished && !(trail.best && trail.best.distance < ALMOST);
  if (lostOnTheWayBack && (presolved?.bold || reworded?.dropped)) return;
  if (!referee.settled && scaling !== sure.scaling && trail.best && trail.best.distance < NEAR) {
    yield {
      note: 'going on with Nesterov-Todd scaling',
      course: { ...sure, embedded: false, start: trail.best.point },
    };
  }
  if (!referee.certain && (!embedded || typeof start !== 'string')) {
    yield { note: 'starting again on the self-dual embedding', course: { ...sure, embedded: true } };
  }
}

/** Each form changes one more of the steps that may stand between a good iterate and the answer. */
function* otherForms(run: Run, outset: Outset): Generator<Attempt, void> {
  let { prepared } = outset;
  function* turn(note: string, change: Partial<Recipe>): Generator<Attempt, void> {
    yield { note: `starting again ${note}`, recipe: { ...prepared.recipe, ...change } };
    prepared = run.trail.prepared;
  }
  function* undoGuesses(): Generator<Attempt, void> {
    const wishes = prepared.recipe.reword;
    if (!wishes) return;
    if (prepared.reworded?.dropped && crossesFarBounds(run)) {
      yield* turn('with the far bounds', { reword: { ...wishes, keepFarBounds: true } });
    }
    if (!prepared.reworded?.costFactor) {
      yield* turn('with its parts weighed as stated', {
        reword: { ...wishes, ...prepared.recipe.reword, keepWeights: true },
      });
    }
  }
  const usual = usualRecipe(run);
  const cautious = { presolve: usual.presolve && { cautious: true } };

  if (outset.point) yield* turn('without the given point', usual);
  if (prepared.presolved?.bold) yield* turn('without faces and cliques', cautious);
  yield* undoGuesses();
  if (!usual.reword?.everyAxis) {
    yield* turn('with a unit for each row and column', { reword: { everyAxis: true } });
    yield* undoGuesses();
  }
  if (prepared.presolved?.summary) yield* turn('without presolve', { presolve: false });
  if (usual.reword) yield* turn('in the units as stated', { reword: undefined, ...cautious });
}

/** A feasible point of the whole problem at which the relaxation is solved shows that the far bounds are not the trouble. */
const crossesFarBounds = ({ referee, tolerance }: Run): boolean =>
  !(referee.best && referee.best.distance <= ALMOST && referee.best.infeasibility.primal <= tolerance);

const isUnexplained = ({ settled, best }: Referee): boolean => !settled && !(best && best.distance <= ALMOST);

function* lastResorts(run: Run, { work }: Situation): Generator<Attempt> {
  const { referee } = run;
  const { prepared } = run.trail;
  const sure = careful(run.options);
  const [primal, dual] = prepared.asUser('primal' as const, 'dual' as const);
  if (isUnexplained(referee) || referee.certificate?.side === 'dual') {
    yield { note: 'testing whether the primal is feasible', course: { ...sure, embedded: true, seeking: primal } };
  }
  if (isUnexplained(referee))
    yield { note: 'testing whether the dual is feasible', course: { ...sure, embedded: true, seeking: dual } };
  if (!referee.settled && affordsExtended(prepared.form, work)) {
    const note = 'starting again in double-double arithmetic, on the CPU';
    yield { note, course: { ...sure, embedded: false }, extended: true };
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
