/** A product of powers of named indeterminates. */
export class Monomial {
  static readonly ONE: Monomial = new Monomial([]);
  /** Positive, in the order of their names. */
  readonly powers: ReadonlyMap<string, number>;
  readonly degree: number;
  /** As it is printed, which also identifies it. Empty for 1. */
  readonly text: string;

  /** The powers of one name add up. */
  constructor(factors: Iterable<readonly [name: string, power: number]>) {
    const totals = new Map<string, number>();
    for (const [name, power] of factors) totals.set(name, (totals.get(name) ?? 0) + power);
    const sorted = [...totals].filter(([, power]) => power !== 0).sort(([a], [b]) => (a < b ? -1 : 1));
    this.powers = new Map(sorted);
    this.degree = sorted.reduce((total, [, power]) => total + power, 0);
    this.text = sorted.map(([name, power]) => (power === 1 ? name : `${name}^${power}`)).join(' ');
  }

  times(other: Monomial): Monomial {
    return new Monomial([...this.powers, ...other.powers]);
  }
}

/** By degree, and within one degree x² before x y before y². */
export function compareMonomials(a: Monomial, b: Monomial): number {
  if (a.degree !== b.degree) return a.degree - b.degree;
  const others = [...b.powers];
  for (const [k, [name, power]] of [...a.powers].entries()) {
    const [otherName, otherPower] = others[k];
    if (name !== otherName) return name < otherName ? -1 : 1;
    if (power !== otherPower) return otherPower - power;
  }
  return 0;
}
