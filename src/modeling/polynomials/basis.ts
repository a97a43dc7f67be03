// The monomials that a sum of squares may be built from.
import { requireRoom } from '../affine/shape.js';
import { compareMonomials, Monomial } from './monomial.js';

/** A candidate with its search for a pair. */
const BYTES_PER_MONOMIAL = 2000;

/** The highest power of each indeterminate. */
type Box = readonly (readonly [name: string, highest: number])[];

/** The monomials in a box, up to a degree. Each is reached once, by its factors in order. */
function* within(box: Box, degree: number, first = 0, factors: Box = []): Generator<Monomial> {
  yield new Monomial(factors);
  for (let k = first; k < box.length && degree > 0; k++) {
    const [name, highest] = box[k];
    for (let power = 1; power <= Math.min(highest, degree); power++)
      yield* within(box, degree - power, k + 1, [...factors, [name, power]]);
  }
}

function countWithin(box: Box, degree: number): number {
  let counts = [1];
  for (const [, highest] of box) {
    const before = counts;
    let window = 0;
    counts = Array.from({ length: Math.min(before.length + highest, degree + 1) }, (_, d) => {
      window += (before[d] ?? 0) - (before[d - highest - 1] ?? 0);
      return window;
    });
  }
  return counts.reduce((total, count) => total + count);
}

/** All monomials in a box up to a degree, in order. */
export function monomialsWithin(box: Box, degree: number): Monomial[] {
  const what = `the monomials of degree up to ${degree} in ${box.length} indeterminates`;
  requireRoom(BYTES_PER_MONOMIAL * Math.min(degree, Math.max(0, ...box.map(([, highest]) => highest))), what);
  requireRoom(BYTES_PER_MONOMIAL * countWithin(box, degree), what);
  return [...within(box, degree)].sort(compareMonomials);
}

/** The pairs of other monomials whose product is the square of this one. */
function* pairsAround(middle: Monomial): Generator<[string, string]> {
  const square = middle.times(middle);
  for (const factor of within([...square.powers], middle.degree)) {
    if (factor.text === middle.text) continue;
    const rest = new Monomial(
      [...square.powers].map(([name, power]) => [name, power - (factor.powers.get(name) ?? 0)]),
    );
    yield [factor.text, rest.text];
  }
}

/**
 * The basis z for p = zᵀQ z, given the monomials of p. If the square of a candidate is neither in p nor the product of
 * two others, its diagonal entry in Q is 0, and so is its row. Such candidates go until none is left. The square of a
 * vertex of what remains is no such product, so it is in p: the basis lies in half of the Newton polytope.
 */
export function squaresBasis(support: readonly Monomial[]): Monomial[] {
  const highest = new Map<string, number>();
  for (const { powers } of support)
    for (const [name, power] of powers) highest.set(name, Math.max(highest.get(name) ?? 0, Math.floor(power / 2)));
  const degree = support.reduce((largest, { degree }) => Math.max(largest, degree), 0);
  const candidates = monomialsWithin([...highest], Math.floor(degree / 2));

  const present = new Set(support.map(({ text }) => text));
  const kept = new Set(candidates.map(({ text }) => text));
  // Candidates only go, so a pair that has failed once is never tried again.
  const searches = candidates
    .filter((candidate) => !present.has(candidate.times(candidate).text))
    .map((candidate) => {
      const pairs = pairsAround(candidate);
      return { text: candidate.text, pairs, pair: pairs.next() };
    });
  for (let before = Infinity; kept.size < before; ) {
    before = kept.size;
    for (const search of searches) {
      while (!search.pair.done && !search.pair.value.every((text) => kept.has(text))) search.pair = search.pairs.next();
      if (search.pair.done) kept.delete(search.text);
    }
  }
  return candidates.filter(({ text }) => kept.has(text));
}
