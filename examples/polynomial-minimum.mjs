// A lower bound on a polynomial p: the largest t for which p − t is a sum of squares.
import { indeterminates, Model } from 'selfreg';

// The six-hump camel function has six local minima. For it the bound is the least of them.
const [x, y] = indeterminates('x', 'y');
const inX = x.pow(2).times(4).minus(x.pow(4).times(2.1)).plus(x.pow(6).div(3));
const inY = y.pow(4).minus(y.pow(2)).times(4);
const p = inX.plus(x.times(y)).plus(inY);

const model = new Model();
const t = model.scalar('t');
const proof = model.constrain(p.minus(t).sos());
model.maximize(t);

await model.solve();

console.log(`minimum: ${t.value.toFixed(5)}`);
console.log(`basis: ${proof.basis.join(', ')}`);
// The moments are averages over the minimizers, which are a point and its negative.
const y0 = Math.sqrt(proof.moment(y.pow(2)));
const x0 = proof.moment(x.times(y)) / y0;
console.log(`minimizer: ${x0.toFixed(4)} ${y0.toFixed(4)}`);
