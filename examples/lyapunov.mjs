// The system dx/dt = A x is stable if some positive definite P makes xᵀP x fall: AᵀP + P A ⪯ −I.
import { identity, Model } from 'selfreg';

const A = [
  [0, 1],
  [-2, -3],
];

const model = new Model();
const P = model.symmetric(2);
const PA = P.times(A);
model.constrain(P.succeq(0));
model.constrain(PA.plus(PA.transpose()).preceq(identity(2).neg()));
model.minimize(P.trace());

const { status } = await model.solve();

console.log(`status: ${status}`);
for (const [i, row] of P.value.entries()) console.log(`P[${i}]: ${row.map((entry) => entry.toFixed(4)).join(' ')}`);
