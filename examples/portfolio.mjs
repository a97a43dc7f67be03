// The best expected return with no short sales and a standard deviation of at most 10%.
import { Model, product } from 'selfreg';

const returns = [0.02, 0.06, 0.11];
// The covariance is GᵀG. The first asset is cash.
const G = [
  [0, 0.1, 0.05],
  [0, 0, 0.2],
];

const model = new Model();
const weights = model.vector(3);
model.constrain(weights.ge(0));
model.constrain(weights.sum().eq(1));
const risk = model.constrain(product(G, weights).normLe(0.1));
model.maximize(weights.dot(returns));

const { objective } = await model.solve();

console.log(`return: ${objective.toFixed(4)}`);
console.log(`weights: ${weights.value.map((weight) => weight.toFixed(3)).join(' ')}`);
console.log(`price of risk: ${risk.dual[0].toFixed(3)}`);
