// The lasso: least squares with a penalty that drives most coefficients to zero.
import { Model, norm1, product, sumSquares } from 'selfreg';

// 20 noisy measurements of 8 coefficients, of which only two matter.
const list = (length, entry) => Array.from({ length }, (_, k) => entry(k + 1));
const A = list(20, (i) => list(8, (j) => Math.sin(i * i * j)));
const b = A.map((row, i) => 3 * row[1] - 2 * row[5] + 0.1 * Math.cos(7 * i));

const model = new Model();
const x = model.vector(8, 'x');
const penalty = model.parameter(0);
const residual = product(A, x).minus(b);
model.minimize(sumSquares(residual).plus(norm1(x).times(penalty)));

for (const value of [20, 2]) {
  penalty.value = value;
  await model.solve();
  console.log(`penalty ${value}: ${x.value.map((entry) => Number(entry.toFixed(3))).join(' ')}`);
}
