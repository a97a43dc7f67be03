// A Markowitz portfolio: the least variance for a given return, with no short sales and
// at most half in one asset.
import { Model, quadForm } from 'selfreg';

const returns = [0.03, 0.06, 0.09, 0.12];
const covariance = [
  [0.002, 0.001, 0, -0.001],
  [0.001, 0.01, 0.004, 0.003],
  [0, 0.004, 0.03, 0.012],
  [-0.001, 0.003, 0.012, 0.06],
];

const model = new Model();
const weights = model.vector(4, { name: 'weights', lower: 0, upper: 0.5 });
const variance = quadForm(weights, covariance);
model.constrain(weights.sum().eq(1), 'budget');
// Ask for 0.11, which is out of reach, and the result names the constraints that clash.
const target = model.constrain(weights.dot(returns).ge(0.08), 'target return');
model.minimize(variance);

await model.solve();

console.log(`weights: ${weights.value.map((weight) => weight.toFixed(4)).join(' ')}`);
console.log(`risk: ${Math.sqrt(variance.value).toFixed(4)}`);
console.log(`variance per unit of return: ${target.dual.toFixed(4)}`);
