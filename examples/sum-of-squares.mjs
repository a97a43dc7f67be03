// A lower bound on a polynomial p: the largest t for which p(x) − t is a sum of squares, that is,
// equals zᵀQ z for z = (1, x, x², …) and a semidefinite Q. In one variable the bound is the minimum.
import { Model } from 'selfreg';

// p(x) = 5 − 12x² − 4x³ + 3x⁴, from the constant term up. Its minimum is p(2) = −27.
const p = [5, 0, -12, -4, 3];
const order = (p.length + 1) / 2;

const model = new Model();
const t = model.scalar();
const Q = model.symmetric(order);
model.constrain(Q.succeq(0));

const coefficients = p.map((_, degree) => t.times(degree === 0 ? 1 : 0));
for (let i = 0; i < order; i++) {
  for (let j = 0; j < order; j++) coefficients[i + j] = coefficients[i + j].plus(Q.at(i, j));
}
const matches = coefficients.map((coefficient, degree) => model.constrain(coefficient.eq(p[degree])));
model.maximize(t);

await model.solve();

console.log(`bound: ${t.value.toFixed(4)}`);
// The duals are proportional to 1, x, x², … at the minimizer.
console.log(`minimizer: ${(matches[1].dual / matches[0].dual).toFixed(3)}`);
