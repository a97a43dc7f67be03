// The H∞ norm of dx/dt = A x + B u, y = C x is its largest gain at any frequency. By the bounded real lemma,
// it is the least γ for which some semidefinite P satisfies the matrix inequality below.
import { blocks, Model } from 'selfreg';

// A mass on a spring with damping ratio ζ, whose peak gain is 1 / (2ζ √(1 − ζ²)).
const zeta = 0.1;
const A = [
  [0, 1],
  [-1, -2 * zeta],
];
const B = [0, 1];
const C = [1, 0];

const model = new Model();
const [P, gamma] = [model.symmetric(2, 'P'), model.scalar('γ')];
const [PA, PB] = [P.times(A), P.times(B)];
const lemma = blocks([
  [PA.plus(PA.transpose()), PB, C],
  [PB, gamma.neg(), 0],
  [C, 0, gamma.neg()],
]);
model.constrain([P.succeq(0), lemma.preceq(0)]);
model.minimize(gamma);
await model.solve();
console.log(`peak gain: ${gamma.value.toFixed(4)}`);
