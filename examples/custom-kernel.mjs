// Steer the large-update method with a kernel function of your own: ψ(t) = (t − 1/t)²/2 + t − 1 − log t.
import { lovaszTheta } from 'selfreg';

/** @type {import('selfreg').Kernel} */
const kernel = {
  name: 'custom',
  psi: (t) => (t - 1 / t) ** 2 / 2 + t - 1 - Math.log(t),
  dPsi: (t) => t - t ** -3 + 1 - 1 / t,
  d2Psi: (t) => 1 + 3 * t ** -4 + t ** -2,
  d3Psi: (t) => -12 * t ** -5 - 2 * t ** -3,
};

// The Lovász number of the pentagon is √5.
const pentagon = { vertices: 5, edges: [0, 1, 2, 3, 4].map((i) => [i, (i + 1) % 5, 1]) };

for (const choice of [kernel, 'log']) {
  const { theta, result } = await lovaszTheta(pentagon, { algorithm: 'large-update', kernel: choice });
  console.log(`${choice.name ?? choice}: ${theta.toFixed(4)} in ${result.iterations} iterations`);
}
