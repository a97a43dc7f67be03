/** The paper's statements about directions, steps and whole runs, on the self-dual embedding of generated problems. */
import { describe, expect, it } from 'vitest';
import { defaultStep, requiredDecrease } from '../../src/algorithms/adaptive.js';
import { createMethod } from '../../src/algorithms/index.js';
import { predictorCorrectorTheory } from '../../src/algorithms/predictor-corrector-theory.js';
import { nu5, provenDecrease, provenStep } from '../../src/algorithms/theory.js';
import { gamma } from '../../src/proximity/kernel.js';
import { parseKernel } from '../../src/proximity/parse-kernel.js';
import { descent, gradientNorm, proximity } from '../../src/proximity/proximity.js';
import { closestMu, harmonicMu, spread, targetMu } from '../../src/proximity/targets.js';
import { normal, seededRandom } from '../../src/random.js';
import { follow, LAYOUTS, plantedPath } from './support.js';

const CONES = Object.keys(LAYOUTS);
const expectSame = (value, expected) => expect(Math.abs(value / expected - 1)).toBeLessThan(1e-8);
const limit = (direction) => Math.min(direction.primalLimit, direction.dualLimit);

/** Calls `check` at feasible points off the central path, reached by steps in random directions. */
async function forRandomPoints(cone, check) {
  for (let seed = 1; seed <= 5; seed++) {
    const random = seededRandom(seed);
    const path = await plantedPath(cone, seed);
    for (let k = 0; k < 4; k++) {
      const direction = await path.direction(path.position.spectrum.map((lambda) => lambda * normal(random)));
      await path.advance(direction, 0.7 * random() * Math.min(limit(direction), 1));
      const q = 1.1 + 4 * random();
      const { spectrum, mu } = path.position;
      const toward = (target, kernel = gamma(1, q)) => path.direction(descent(kernel, spectrum, target));
      await check({ path, spectrum, mu, q, tau: Math.max(2 + 10 * random(), spread(spectrum, q)), random, toward });
    }
  }
}

describe.each(CONES)('one step on %s cones', (cone) => {
  it('Lemmas 2.9, 2.11 and 3.3: the gap along the directions to μ_q*, μ_qʰ and μ_qᵗ', () =>
    forRandomPoints(cone, async ({ path, spectrum, mu, q, tau, toward }) => {
      const [harmonic, target] = [harmonicMu(spectrum, q), targetMu(spectrum, q, tau)];
      for (const [aim, ratio] of [
        [closestMu(spectrum, q), 1],
        [harmonic, harmonic / mu],
        [target, target ** ((q + 1) / 2) / (mu * harmonic ** ((q - 1) / 2))],
      ]) {
        const direction = await toward(aim);
        const alpha = 0.8 * Math.min(limit(direction), 1);
        expectSame((await path.trial(direction, alpha)).mu, mu * (1 - alpha + alpha * ratio));
      }
    }));

  it('Lemma 3.6 and Theorem 3.7: ᾱ is feasible, and α* gives the decrease of Algorithm 2', () =>
    forRandomPoints(cone, async ({ path, spectrum, q, tau, toward }) => {
      const [kernel, target] = [gamma(1, q), targetMu(spectrum, q, tau)];
      const direction = await toward(target);
      const alpha = defaultStep(q, gradientNorm(kernel, spectrum, target));
      expect(await path.trial(direction, 3 * q * alpha)).toBeDefined();
      const before = proximity(kernel, spectrum, target);
      const after = proximity(kernel, (await path.trial(direction, alpha)).spectrum, target);
      expect(before - after).toBeGreaterThanOrEqual(requiredDecrease(q, before));
    }));

  it.each(['log', 'gamma:2,3', 'upsilon:3,1.5', '0.5*log+0.5*gamma:1,3'])(
    'Theorems 7.11 and 8.13: both proven steps give their decrease under %s',
    (name) =>
      forRandomPoints(cone, async ({ path, spectrum, mu, random, toward }) => {
        const kernel = parseKernel(name);
        const target = mu * (0.01 + 0.3 * random());
        const [before, sigma] = [proximity(kernel, spectrum, target), gradientNorm(kernel, spectrum, target)];
        expect(before).toBeGreaterThanOrEqual(1 / kernel.nu1);
        const direction = await toward(target, kernel);
        const steps = [nu5(kernel) * sigma ** (-(kernel.q + 1) / kernel.q), provenStep(kernel, spectrum, target)];
        expect(steps[1]).toBeGreaterThanOrEqual(steps[0]);
        for (const alpha of steps) {
          const decrease = before - proximity(kernel, (await path.trial(direction, alpha)).spectrum, target);
          expect(decrease).toBeGreaterThanOrEqual((alpha * sigma ** 2) / 4);
          // At q = 1 the two sides are equal for the explicit step, but for the last bits.
          expect((alpha * sigma ** 2) / 4 / provenDecrease(kernel, before)).toBeGreaterThan(1 - 8 * Number.EPSILON);
        }
      }),
  );
});

describe('whole runs', () => {
  it.each([
    ['linear', 'theory', 1e-6],
    ['linear', 'search', 1e-8],
    ['mixed', 'search', 1e-6],
  ])('Algorithm 2 on %s cones, step %s: decrease, neighbourhood and Theorem 3.11', async (cone, step, reduction) => {
    const [q, tau] = [2, 3];
    const method = createMethod({ algorithm: 'adaptive', kernel: 'gamma:1,2', tau, step });
    const path = await plantedPath(cone);
    const history = await follow(method, path, reduction);
    const level = ((tau - 1) * path.order) / 2;
    for (const { before, after } of history) {
      const value = proximity(gamma(1, q), after.spectrum, targetMu(before.spectrum, q, tau));
      expect(value).toBeLessThanOrEqual(level - requiredDecrease(q, level));
      expect(spread(after.spectrum, q)).toBeLessThanOrEqual(tau);
    }
    expect(history.length).toBeLessThanOrEqual(method.iterationBound(history[0].before, path.position.mu));
  });

  describe.each(['large-update', 'small-update'])(
    'Theorems 7.13 and 8.15 bound %s with the proven step',
    (algorithm) => {
      it.each(CONES)('on %s cones', async (cone) => {
        const method = createMethod({ algorithm, kernel: 'upsilon:1,2', step: 'theory' });
        const history = await follow(method, await plantedPath(cone), 1e-6);
        for (const [k, { after }] of history.entries()) {
          expect(k + 1).toBeLessThanOrEqual(method.iterationBound(history[0].before, after.mu));
        }
      });
    },
  );

  it('the bounds are the printed formulas', () => {
    const start = { spectrum: new Float64Array(16).fill(1), mu: 1, harmonicMu: 1 };
    // Theorem 3.11 at q = 2, τ = 2, n = 16, ε = 16e-6.
    expect(createMethod({ algorithm: 'adaptive', kernel: 'gamma:1,2', tau: 2 }).iterationBound(start, 1e-6)).toBe(
      Math.ceil(24 * (4 + Math.LN2) * 8 * Math.log(8e6)),
    );
    // Theorem 7.13 for Υ₁,₂ at θ = 3/4, τ = 2: ψ₀ = 8 + (11/8)·16 + 16·(3/4), and (57) gives μ_g ≤ (9/4) μ.
    const options = { algorithm: 'large-update', kernel: 'upsilon:1,2', theta: 0.75, tau: 2 };
    expect(createMethod(options).iterationBound(start, 1e-6)).toBe(
      Math.ceil(((16 * 16) / 3) * 42 ** 0.75) * Math.ceil(Math.log(2.25e6) / 0.75),
    );
  });

  it.each([1, 2, 3])(
    'Algorithm 3 keeps its neighbourhood, and ends superlinearly on linear problem %i',
    async (seed) => {
      const method = createMethod({ algorithm: 'predictor-corrector' });
      const path = await plantedPath('linear', seed);
      const history = await follow(method, path, 1e-9);
      const log = Math.log(path.order);
      for (const { after } of history) {
        expect(proximity(gamma(1, log + 1), after.spectrum, after.mu)).toBeLessThan(
          (path.order ** 2 - path.order) / log,
        );
      }
      // Correctors leave the gap alone. The ratios of the predictors must tend to zero, where a linear rate would level off.
      const predictors = history.filter(({ before, after }) => after.mu < 0.999 * before.mu);
      const [first, second, last] = predictors.slice(-3).map(({ before, after }) => after.mu / before.mu);
      expect(second).toBeLessThan(first / 3);
      expect(last).toBeLessThan(Math.min(second / 3, 1e-3));
      expect(history.length).toBeLessThanOrEqual(method.iterationBound(history[0].before, path.position.mu));
    },
  );

  it.each([1, 3])('Algorithm 4 with q = %i keeps the neighbourhood (40) from an infeasible start', async (q) => {
    const path = await plantedPath('mixed', 1, false);
    const history = await follow(createMethod({ algorithm: 'infeasible', kernel: gamma(1, q) }), path, 1e-8);
    let residual = 1;
    for (const { after, step } of history) {
      residual *= 1 - step.primalStep;
      expect(step.primalStep).toBeLessThanOrEqual(1);
      expect(spread(after.spectrum, q)).toBeLessThanOrEqual(10);
      expect(residual).toBeLessThanOrEqual((100 * after.mu) / history[0].before.mu);
    }
  });

  it.each(['large-update', 'adaptive', 'predictor-corrector'])('%s needs few trials for a step', async (algorithm) => {
    const path = await plantedPath('semidefinite');
    const trial = path.trial.bind(path);
    let trials = 0;
    path.trial = (...args) => {
      trials++;
      return trial(...args);
    };
    const { length } = await follow(createMethod({ algorithm }), path, 1e-7);
    expect(trials / length).toBeLessThanOrEqual(8);
  });
});

describe('counterexamples to the printed text', () => {
  it('Theorem 3.7 does not hold at every α ≤ α*: α*/100 gains too little', async () => {
    const path = await plantedPath('linear');
    const { spectrum } = path.position;
    const [kernel, target] = [gamma(1, 3), targetMu(spectrum, 3, 2)];
    const alpha = defaultStep(3, gradientNorm(kernel, spectrum, target)) / 100;
    const after = await path.trial(await path.direction(descent(kernel, spectrum, target)), alpha);
    const before = proximity(kernel, spectrum, target);
    expect(before - proximity(kernel, after.spectrum, target)).toBeLessThan(requiredDecrease(3, before));
  });

  it('Theorem 4.2 fails near the central path: K₁ exceeds the whole proximity', async () => {
    const path = await plantedPath('linear');
    await path.advance(await path.direction(path.position.spectrum.map((lambda) => -lambda)), 0.05);
    const { spectrum } = path.position;
    const degree = Math.log(path.order) + 1;
    const [kernel, mu] = [gamma(1, degree), closestMu(spectrum, degree)];
    const promised = predictorCorrectorTheory(path.order, 2, degree).decrease(gradientNorm(kernel, spectrum, mu));
    expect(promised).toBeGreaterThan(10 * proximity(kernel, spectrum, mu));
  });

  it.each([
    ['as printed, with 1/θ₃', 'linear', 2, -1],
    ['with θ₃ too, at τ = 10 on mixed cones', 'mixed', 10, 1],
  ])('Theorem 4.9 promises too few iterations %s', async (_, cone, tau, power) => {
    const path = await plantedPath(cone);
    const { length } = await follow(createMethod({ algorithm: 'predictor-corrector', tau }), path, 1e-8);
    const { theta3 } = predictorCorrectorTheory(path.order, tau, Math.log(path.order) + 1);
    const promised = Math.ceil(theta3 ** power * (2 * (tau - 1) + Math.log(2 / path.position.mu)));
    expect(length / 2).toBeGreaterThan(promised);
  });

  it('Theorem 8.13: the printed step ν₅ σ^((q−1)/q) leaves the cones', async () => {
    const path = await plantedPath('second-order');
    const { spectrum } = path.position;
    const kernel = parseKernel('upsilon:1,3');
    const direction = await path.direction(descent(kernel, spectrum, 1e-4));
    expect(await path.trial(direction, nu5(kernel) * gradientNorm(kernel, spectrum, 1e-4) ** (2 / 3))).toBeUndefined();
  });
});
