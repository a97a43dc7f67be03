import { describe, expect, it } from 'vitest';
import { OptionError } from '../../src/errors.js';
import { checkKernel, resolveKernel } from '../../src/proximity/conditions.js';
import { gamma, gammaDegree } from '../../src/proximity/kernel.js';
import { parseKernel } from '../../src/proximity/parse-kernel.js';

function simpson(f, from, to, pieces = 20000) {
  const h = (to - from) / pieces;
  let sum = f(from) + f(to);
  for (let k = 1; k < pieces; k++) sum += (k % 2 ? 4 : 2) * f(from + k * h);
  return (sum * h) / 3;
}

/** The formulas as printed, which are accurate away from t = 1. */
const PRINTED = {
  log: (t) => (t * t - 1) / 2 - Math.log(t),
  'gamma:1,3': (t) => (t - 1 / t) ** 2 / 2,
  'gamma:2.5,1.5': (t) => (t ** 3.5 - 1) / 3.5 + (t ** -0.5 - 1) / 0.5,
  'upsilon:2,3': (t) => (t ** 3 - 1) / 6 + (t ** -2 - 1) / 6 - (t - 1) / 6,
  'upsilon:1,1': (t) => (t * t - 1) / 2 - Math.log(t),
  'linear-growth:2': (t) => t - 1 + (1 / t - 1),
  exp: (t) => (t * t - 1) / 2 + Math.exp(1 / t - 1) - 1,
  'exp-integral': (t) => (t * t - 1) / 2 - simpson((u) => Math.exp(u + Math.exp(-u) - 1), 0, Math.log(t)),
  'finite:3': (t) => (t * t - 1) / 2 + (Math.exp(3 * (1 - t)) - 1) / 3,
  '0.25*log+2*gamma:1,3': (t) => 0.25 * ((t * t - 1) / 2 - Math.log(t)) + (t - 1 / t) ** 2,
};

const relative = (value, expected) => Math.abs(value / expected - 1);

describe.each(Object.entries(PRINTED))('%s', (name, printed) => {
  const kernel = parseKernel(name);

  it('has the values of the printed formula', () => {
    for (const t of [0.02, 0.2, 0.7, 1.3, 4, 300]) expect(relative(kernel.psi(t), printed(t))).toBeLessThan(1e-9);
  });

  it('has derivatives that integrate to one another', () => {
    const chain = [kernel.psi, kernel.dPsi, kernel.d2Psi, kernel.d3Psi];
    for (const t of [0.2, 3]) {
      for (let k = 1; k < 4; k++) {
        expect(relative(simpson(chain[k], 1, t, 2000), chain[k - 1](t) - chain[k - 1](1))).toBeLessThan(1e-8);
      }
    }
  });

  it('keeps its relative accuracy beside t = 1', () => {
    expect(Math.abs(kernel.psi(1)) + Math.abs(kernel.dPsi(1))).toBe(0);
    const [second, third] = [kernel.d2Psi(1), kernel.d3Psi(1)];
    for (const h of [2 ** -26, -(2 ** -30), 2 ** -50]) {
      expect(relative(kernel.psi(1 + h), (second * h * h) / 2 + (third * h ** 3) / 6)).toBeLessThan(1e-14);
      expect(relative(kernel.dPsi(1 + h), second * h + (third * h * h) / 2)).toBeLessThan(1e-14);
    }
  });

  it('is positive and never NaN far from 1', () => {
    for (const t of [1e-200, 1e-9, 1e-3, 1e9, 1e60]) expect(kernel.psi(t)).toBeGreaterThan(0);
  });

  it('reads its own name, and passes the test of a caller’s kernel', () => {
    expect(parseKernel(kernel.name).psi(0.4)).toBe(kernel.psi(0.4));
    expect(resolveKernel(kernel)).toBe(kernel);
  });
});

it.each(['gamma:1,', 'upsilon:2,', 'linear-growth:'])('%sQ is continuous as Q → 1', (family) => {
  const [near, limit] = [parseKernel(`${family}1.00000000000001`), parseKernel(`${family}1`)];
  for (const t of [0.01, 0.9, 1.0001, 50]) expect(relative(near.psi(t), limit.psi(t))).toBeLessThan(1e-13);
});

describe('conditions', () => {
  it.each([
    ['log', 'sr1 sr2 condition41 condition42 condition43'],
    ['gamma:1,3', 'sr1 sr2 condition41 condition42 condition43'],
    ['0.5*log+0.5*gamma:1,3', 'sr1 sr2 condition41 condition42 condition43'],
    ['gamma:3,2', 'sr1 sr2 condition42 condition43'],
    ['linear-growth:2', 'sr2 condition41 condition42 condition43'],
    ['exp', 'sr2 condition41 condition42 condition43'],
    ['exp-integral', 'sr2 condition41 condition42 condition43'],
    ['finite:3', 'condition41 condition42 condition43'],
  ])('%s meets %s', (name, expected) => {
    const met = Object.entries(checkKernel(name)).filter(([, holds]) => holds);
    expect(met.map(([key]) => key).join(' ')).toBe(expected);
  });

  it('finds a kernel that fails (42), and one that fails (43)', () => {
    // A high power beside a weak barrier: ψ′ψ‴ wins where the barrier takes over, and tψ″/ψ′ rises with the power.
    expect(checkKernel('finite:1+1e-6*gamma:1,1').condition42).toBe(false);
    expect(checkKernel('log+0.001*gamma:4,1').condition43).toBe(false);
  });

  it.each(['upsilon:2,3', 'gamma:3,2', '0.1*gamma:3,1+4*upsilon:1,5+log'])(
    '%s meets SR.1 with its constants',
    (name) => {
      const kernel = parseKernel(name);
      expect(checkKernel(kernel).sr1).toBe(true);
      expect(checkKernel({ ...kernel, nu1: undefined, nu2: undefined }).sr1).toBe(true);
      expect(checkKernel({ ...kernel, q: kernel.q + 0.5 }).sr1).toBe(false);
    },
  );

  it('refutes the printed ν₁ = 1, ν₂ = q of Γ_{p,q} when p > q', () => {
    expect(checkKernel({ ...gamma(3, 2), nu1: 1, nu2: 2 }).sr1).toBe(false);
  });
});

describe('parseKernel', () => {
  it('reads spaces, capitals and exponents', () => {
    expect(parseKernel(' 5E-1 * Log + 1e+1*gamma: 1, 3 ').name).toBe('0.5*log+10*gamma:1,3');
    expect(parseKernel('0*exp+gamma:1,1').name).toBe('log');
  });

  it.each([
    ['', /use log, gamma:P,Q/],
    ['gamma:1', /write gamma as gamma:P,Q/],
    ['log:2', /write log as log/],
    ['gamma:1,x', /"x" is not a number/],
    ['gamma:1,', /"" is not a number/],
    ['gamma:0.5,3', /P of at least 1/],
    ['upsilon:1,1e999', /Q of at least 1/],
    ['finite:0', /GAMMA above 0/],
    ['-1*log+2*exp', /nonnegative/],
    ['0*log', /not all zero/],
    ['log+', /use log/],
  ])('refuses %j', (text, message) => {
    expect(() => parseKernel(text)).toThrow(OptionError);
    expect(() => parseKernel(text)).toThrow(message);
  });
});

describe('a caller’s kernel', () => {
  it('is recognized as Γ_{1,q} by its values', () => {
    expect(gammaDegree({ ...gamma(1, 3), name: 'mine' })).toBe(3);
    expect(gammaDegree(parseKernel('upsilon:1,1'))).toBe(1);
    for (const name of ['gamma:2,3', 'upsilon:1,3', '2*log', 'exp']) {
      expect(gammaDegree(parseKernel(name))).toBeUndefined();
    }
  });

  it.each([
    [null, /an object with a name/],
    [{ name: 'half', psi: gamma(1, 1).psi }, /dPsi, d2Psi, d3Psi/],
    [{ ...gamma(1, 3), psi: (t) => t * t }, /psi\(1\) = dPsi\(1\) = 0/],
    [{ ...gamma(1, 3), dPsi: gamma(1, 2).dPsi }, /dPsi to be the derivative of psi/],
    [{ ...gamma(1, 3), nu1: -1 }, /nu1 to be a positive number/],
  ])('is refused when it is no kernel (%#)', (kernel, message) => {
    expect(() => resolveKernel(kernel)).toThrow(message);
  });
});
