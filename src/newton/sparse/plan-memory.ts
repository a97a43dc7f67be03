/** A solve plans for at most its primal form, its dual, that dual once it is simplified, and its cliques. */
const KEPT = 4;

interface Costed {
  readonly flops: number;
}

interface Entry {
  readonly outline: object;
  readonly flopLimit: number;
  /** Undefined if there was none within the limit. */
  readonly plan: Costed | undefined;
}

/** The latest plans, so that a form is ordered once, and not again when only its numbers have changed. */
export class PlanMemory {
  private kept: Entry[] = [];

  /** The plan for an equal outline if one is kept, or else a new one. Nothing may change the outline afterwards. */
  recall<Plan extends Costed>(outline: object, flopLimit: number, make: () => Plan | undefined): Plan | undefined {
    const found = this.kept.find((entry) => equal(entry.outline, outline));
    const answers = found && (found.plan || found.flopLimit >= flopLimit);
    const entry = answers ? found : { outline, flopLimit, plan: make() };
    this.kept = [entry, ...this.kept.filter((other) => other !== found)].slice(0, KEPT);
    return entry.plan && entry.plan.flops <= flopLimit ? (entry.plan as Plan) : undefined;
  }
}

/** For two values of one type, which is made of numbers, integer arrays and records. */
function equal(a: unknown, b: unknown): boolean {
  if (a instanceof Int32Array && b instanceof Int32Array) return a.length === b.length && sameEntries(a, b);
  if (typeof a !== 'object') return a === b;
  return Object.entries(a as object).every(([key, value]) => equal(value, (b as Record<string, unknown>)[key]));
}

function sameEntries(a: Int32Array, b: Int32Array): boolean {
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}
