import { describe, expect, it } from 'vitest';
import { openWebGpu } from '../../src/backends/webgpu/index.js';
import { DEFAULT_VARIANT } from '../../src/backends/webgpu/variants.js';
import { normal, seededRandom } from '../../src/random.js';
import { adapter, sharedDevice } from './device.js';

/** H diag(spectrum) H for a random reflection H = I − u uᵀ. */
function withSpectrum(spectrum: number[]): Float64Array {
  const n = spectrum.length;
  const random = seededRandom(n);
  const raw = spectrum.map(() => normal(random));
  const length = Math.hypot(...raw);
  const u = raw.map((value) => (Math.SQRT2 * value) / length);
  const middle = u.reduce((sum, value, i) => sum + value * value * spectrum[i], 0);
  return Float64Array.from({ length: n * n }, (_, k) => {
    const [i, j] = [Math.floor(k / n), k % n];
    return (i === j ? spectrum[i] : 0) + u[i] * u[j] * (middle - (spectrum[i] + spectrum[j]));
  });
}

describe.skipIf(!adapter('llvmpipe').available)('the least eigenvalue on the device', () => {
  const device = sharedDevice(adapter('llvmpipe'));

  async function least(spectrum: number[], change?: (entries: Float64Array) => void): Promise<number> {
    const backend = await openWebGpu({ device: device(), variant: DEFAULT_VARIANT });
    const [a, out] = [backend.allocate(spectrum.length, spectrum.length), backend.allocate(1)];
    const entries = withSpectrum(spectrum);
    change?.(entries);
    backend.write(a, entries);
    backend.leastEigenvalue({ matrix: out, index: 0 }, a, undefined, 0.005);
    const [[value]] = await backend.read(out);
    backend.close();
    return value;
  }

  // By reflections, in one dispatch, in several of one workgroup, and with products between the steps.
  it.each([32, 33, 602, 1025])('is found at order %i, with no gap beside it', async (n) => {
    const spectrum = Array.from({ length: n }, (_, i) => -2 + (5 * i) / n);
    expect(Math.abs((await least(spectrum)) + 2)).toBeLessThan(0.01);
  });

  it('is found in a small matrix whose other eigenvalues are far larger', async () => {
    const spectrum = Array.from({ length: 30 }, (_, i) => 1.3 ** i - 2);
    expect(await least(spectrum)).toBeCloseTo(-1, 2);
  });

  it.each([5, 40])('is NaN at order %i if an entry is not finite', async (n) => {
    for (const bad of [Number.NaN, Number.POSITIVE_INFINITY])
      expect(await least(Array(n).fill(1), (entries) => entries.fill(bad, -1))).toBeNaN();
  });
});
