/** A solve plans for at most its primal form, its dual, and that dual once it is simplified. */
const KEPT = 4;

/** The latest plans, so that a form is ordered once, and not again when only its numbers have changed. */
export class PlanMemory {
  private kept: { question: unknown; plan: unknown }[] = [];

  /** The plan for an equal question if one is kept, or else a new one. Nothing may change the question afterwards. */
  recall<Plan>(question: unknown, make: () => Plan): Plan {
    const found = this.kept.find((entry) => equal(entry.question, question)) ?? { question, plan: make() };
    this.kept = [found, ...this.kept.filter((entry) => entry !== found)].slice(0, KEPT);
    return found.plan as Plan;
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
