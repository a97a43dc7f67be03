// The PPT test. If W has a semidefinite partial transpose, then tr(W ρ) ≥ 0 for every separable state ρ.
// So a W with tr(W ρ) < 0 is a witness that ρ is entangled.
import { complex, identity, Model } from 'selfreg';

// Two qubits in the state (|00⟩ + i |11⟩)/√2 with probability p, and otherwise in noise.
const psi = complex([1, 0, 0, 0], [0, 0, 0, 1]).div(Math.SQRT2).reshape(4, 1);
const noise = identity(4).div(4);
const model = new Model();
const p = model.parameter(0);
const rho = psi.times(psi.adjoint()).minus(noise).times(p).plus(noise);

const W = model.hermitian(4, 'W');
model.constrain([W.partialTranspose([2, 2], 1).succeq(0), W.trace().eq(1)]);
model.minimize(W.dot(rho).real());

// The least value is (1 − 3p)/4.
for (const value of [0.2, 0.6]) {
  p.value = value;
  const { objective } = await model.solve();
  console.log(`p = ${value}: ${objective.toFixed(4)} ${objective < -1e-6 ? 'entangled' : 'separable'}`);
}
