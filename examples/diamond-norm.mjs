// The diamond norm measures how well one use tells two quantum channels apart. For the difference J of their Choi
// matrices, it is the least value of 2 λmax(Z with its output traced out), over all Z ⪰ J with Z ⪰ 0.
import { complex, lambdaMax, Model } from 'selfreg';

// The Choi matrix of the gate diag(1, exp(iθ)), on input ⊗ output.
function phaseGate(theta) {
  const column = complex([1, 0, 0, Math.cos(theta)], [0, 0, 0, Math.sin(theta)]).reshape(4, 1);
  return column.times(column.adjoint());
}

// A gate that turns by θ, against one that does nothing. The distance is 2 sin(θ/2).
const J = phaseGate(Math.PI / 4).minus(phaseGate(0));

const model = new Model();
const Z = model.hermitian(4, 'Z');
model.constrain([Z.succeq(0), Z.succeq(J)]);
model.minimize(lambdaMax(Z.partialTrace([2, 2], 1)).times(2));

const { objective } = await model.solve();

console.log(`diamond norm: ${objective.toFixed(4)}`);
