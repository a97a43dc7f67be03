/** The paper's statements about one point, on seeded random spectra. λ² stands for xs. */
import { describe, expect, it } from 'vitest';
import { gamma } from '../../src/proximity/kernel.js';
import { parseKernel } from '../../src/proximity/parse-kernel.js';
import { gradientNorm, largest, proximity, smallest } from '../../src/proximity/proximity.js';
import { closestMu, gapMu, harmonicMu, spread, targetMu } from '../../src/proximity/targets.js';
import { normal, seededRandom } from '../../src/random.js';

const sum = (values, f) => values.reduce((total, value) => total + f(value), 0);
const expectSame = (value, expected) => expect(Math.abs(value / expected - 1)).toBeLessThan(1e-10);

function forRandomPoints(seed, check) {
  const random = seededRandom(seed);
  for (let k = 0; k < 300; k++) {
    const n = 2 + Math.floor(40 * random());
    const [scale, width] = [Math.exp(4 * normal(random)), 0.1 + random()];
    const spectrum = Float64Array.from({ length: n }, () => scale * Math.exp(width * normal(random)));
    const [q, tau] = [1.05 + 5 * random(), 2 + 20 * random() ** 2];
    check({ n, spectrum, q, tau, random, phi: (mu, degree = q) => proximity(gamma(1, degree), spectrum, mu) });
  }
}

it('Proposition 2.6 and Corollary 2.7: the proximity falls until μ_q*, then rises', () => {
  forRandomPoints(1, ({ spectrum, q, phi }) => {
    const best = closestMu(spectrum, q);
    expectSame(best, (sum(spectrum, (l) => l * l) / sum(spectrum, (l) => l ** (1 - q))) ** (2 / (q + 1)));
    const factors = [1, 1.001, 1.1, 2, 100];
    for (let k = 1; k < factors.length; k++) {
      expect(phi(best * factors[k])).toBeGreaterThan(phi(best * factors[k - 1]));
      expect(phi(best / factors[k])).toBeGreaterThan(phi(best / factors[k - 1]));
    }
  });
});

it('Lemma 2.8: three descriptions of the neighbourhood agree', () => {
  const seen = new Set();
  forRandomPoints(2, ({ n, spectrum, q, tau, phi }) => {
    const mu = gapMu(spectrum);
    expectSame(harmonicMu(spectrum, q), (n / sum(spectrum, (l) => l ** (1 - q))) ** (2 / (q - 1)));
    const inside = spread(spectrum, q) <= tau;
    expect(phi(mu / tau) <= ((tau - 1) * n) / 2).toBe(inside);
    expect(phi(mu) <= ((tau ** ((q - 1) / 2) - 1) * n) / (q - 1)).toBe(inside);
    seen.add(inside);
  });
  expect(seen.size).toBe(2);
});

it('Proposition 2.13: μ₃* is the geometric mean of μ_g and μ₃ʰ', () => {
  forRandomPoints(3, ({ spectrum, phi }) => {
    const mean = Math.sqrt(gapMu(spectrum) * harmonicMu(spectrum, 3));
    expectSame(closestMu(spectrum, 3), mean);
    expect(phi(mean, 3)).toBeLessThan(Math.min(phi(mean * 1.001, 3), phi(mean / 1.001, 3)));
  });
});

it('Proposition 2.14: the proximity at μ_g, μ₃ʰ and μ₃*', () => {
  forRandomPoints(4, ({ n, spectrum, phi }) => {
    const [atGap, least] = [phi(gapMu(spectrum), 3), phi(closestMu(spectrum, 3), 3)];
    expectSame(phi(harmonicMu(spectrum, 3), 3), atGap);
    expectSame(least + least ** 2 / (2 * n), atGap);
  });
});

it('(26), Lemmas 3.1 and 3.2: μ_qᵗ is the smaller root, and lies between μ_qʰ/(2τ) and μ_qʰ', () => {
  forRandomPoints(5, ({ n, spectrum, q, tau: least, phi }) => {
    const tau = Math.max(least, spread(spectrum, q) * 1.0001);
    const [target, harmonic] = [targetMu(spectrum, q, tau), harmonicMu(spectrum, q)];
    expectSame(
      2 * sum(spectrum, (l) => l ** (1 - q)) * target ** ((q + 1) / 2) + (q - 1) * n * gapMu(spectrum),
      (2 * n + tau * (q - 1) * n) * target,
    );
    expectSame(phi(target), ((tau - 1) * n) / 2);
    expect(gradientNorm(gamma(1, q), spectrum, target)).toBeGreaterThanOrEqual(1);
    expect(target).toBeLessThanOrEqual(harmonic);
    expect(harmonic).toBeLessThanOrEqual(2 * tau * target);
  });
});

it('Lemma 3.5: v_min ≥ (1 + σ)^(−1/q)', () => {
  forRandomPoints(6, ({ spectrum, q, random }) => {
    const mu = gapMu(spectrum) * Math.exp(normal(random));
    const sigma = gradientNorm(gamma(1, q), spectrum, mu);
    expect(smallest(spectrum) / Math.sqrt(mu)).toBeGreaterThanOrEqual((1 + sigma) ** (-1 / q));
  });
});

it.each(['gamma:2,3', 'upsilon:3,2', '0.5*log+0.5*gamma:1,3'])('Propositions 7.5 and 8.6 hold for %s', (name) => {
  const kernel = parseKernel(name);
  const { p, q, nu1 } = kernel;
  forRandomPoints(7, ({ spectrum }) => {
    const mu = gapMu(spectrum);
    const sigma = gradientNorm(kernel, spectrum, mu);
    expect(proximity(kernel, spectrum, mu)).toBeLessThanOrEqual(sigma ** 2 / (2 * nu1));
    expect(smallest(spectrum) / Math.sqrt(mu)).toBeGreaterThanOrEqual((1 + (q * sigma) / nu1) ** (-1 / q));
    expect(largest(spectrum) / Math.sqrt(mu)).toBeLessThanOrEqual((1 + (p * sigma) / nu1) ** (1 / p));
  });
});

it('the means and the target are continuous at q = 1, and survive a high q', () => {
  forRandomPoints(8, ({ n, spectrum, tau }) => {
    expectSame(harmonicMu(spectrum, 1), Math.exp(sum(spectrum, (l) => 2 * Math.log(l)) / n));
    expectSame(harmonicMu(spectrum, 1 + 1e-13), harmonicMu(spectrum, 1));
    expectSame(targetMu(spectrum, 1 + 1e-13, tau), targetMu(spectrum, 1, tau));
    expectSame(harmonicMu(spectrum, 1e13), smallest(spectrum) ** 2);
  });
});

describe('counterexamples to the printed text', () => {
  it('section 4: n(1 − ρ)^(−(log n)/2) is n^τ for τ = 1 − ½ log(1 − ρ), and not without the ½', () => {
    const [n, rho] = [100, 0.9];
    const value = n * (1 - rho) ** (-Math.log(n) / 2);
    expectSame(n ** (1 - Math.log(1 - rho) / 2), value);
    expect(n ** (1 - Math.log(1 - rho))).toBeGreaterThan(100 * value);
  });

  it('Lemma 4.1 is an equality on the boundary only: on the central path μ_ℓ* = μ_g', () => {
    const theta1 = (n, tau) => n ** ((2 * (1 - tau)) / (Math.log(n) + 2));
    expect(closestMu(new Float64Array(10).fill(1), Math.log(10) + 1)).toBe(1);
    expect(theta1(10, 2)).toBeLessThan(0.35);
    forRandomPoints(9, ({ n, spectrum }) => {
      const degree = Math.log(n) + 1;
      const boundary = 1 + Math.log(spread(spectrum, degree)) / 2;
      expectSame(closestMu(spectrum, degree), theta1(n, boundary) * gapMu(spectrum));
    });
  });
});
