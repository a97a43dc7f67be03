import { dot } from '../../algebra/vectors.js';

/** An equation that is off by this many bits counts half, so that stray entries do not drag the rest along. */
const OUTLIER = 4;
/** Conjugate gradients may visit this many equations, within these numbers of steps. */
const WORK = 1e6;
const STEPS = { fewest: 25, most: 400 };

/** Least squares for equations log₂|value| + e[a] + e[b] + e[c] + e[d] = 0. The unknown e[0] stays zero. */
export class LogFit {
  readonly exponents: Float64Array;
  private readonly members: number[] = [];
  private readonly logs: number[] = [];

  constructor(unknowns: number) {
    this.exponents = new Float64Array(unknowns);
  }

  add(log: number, a: number, b: number, c = 0, d = 0): void {
    this.members.push(a, b, c, d);
    this.logs.push(log);
  }

  /** Goes on from the present exponents. */
  solve(robust: boolean): void {
    const { exponents: e, logs } = this;
    const members = Int32Array.from(this.members);
    const misfit = (k: number): number => logs[k] + sumAt(e, members, 4 * k);
    const weights = new Float64Array(logs.length).map((_, k) => (robust ? 1 / (1 + (misfit(k) / OUTLIER) ** 2) : 1));
    const [diagonal, residual, direction, image] = [0, 1, 2, 3].map(() => new Float64Array(e.length));
    for (let k = 0; k < logs.length; k++) {
      const at = 4 * k;
      addAt(residual, members, at, -weights[k] * misfit(k));
      for (let n = 0; n < 4; n++)
        diagonal[members[at + n]] += weights[k] * (members[at + n] === members[at + (n ^ 1)] ? 2 : 1);
    }
    const inverse = diagonal.map((value, i) => (i > 0 && value > 0 ? 1 / value : 0));
    const steps = Math.min(STEPS.most, Math.max(STEPS.fewest, WORK / logs.length));
    for (let step = 0, before = Infinity; step < steps; step++) {
      let squares = 0;
      for (let i = 0; i < e.length; i++) squares += inverse[i] * residual[i] ** 2;
      if (!(squares > 1e-4)) return;
      for (let i = 0; i < e.length; i++) direction[i] = inverse[i] * residual[i] + (squares / before) * direction[i];
      applyNormal(image.fill(0), members, weights, direction);
      const length = squares / dot(direction, image);
      for (let i = 0; i < e.length; i++) {
        e[i] += length * direction[i];
        residual[i] -= length * image[i];
      }
      before = squares;
    }
  }
}

function applyNormal(out: Float64Array, members: Int32Array, weights: Float64Array, u: Float64Array): void {
  for (let k = 0; k < weights.length; k++) addAt(out, members, 4 * k, weights[k] * sumAt(u, members, 4 * k));
}

const sumAt = (u: Float64Array, members: Int32Array, at: number): number =>
  u[members[at]] + u[members[at + 1]] + u[members[at + 2]] + u[members[at + 3]];

function addAt(out: Float64Array, members: Int32Array, at: number, value: number): void {
  out[members[at]] += value;
  out[members[at + 1]] += value;
  out[members[at + 2]] += value;
  out[members[at + 3]] += value;
}
