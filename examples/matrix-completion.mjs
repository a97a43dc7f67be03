// Matrix completion: of all matrices that agree with the known entries, the one of least nuclear norm
// is often the one of least rank.
import { Model, nuclearNorm } from 'selfreg';

// The table u vᵀ has rank 1, and a third of it is hidden.
const u = [2, 3, 2, 4, 3, 2];
const v = [3, 2, 4, 2, 3, 3];
const isKnown = (i, j) => (i + j) % 3 !== 0;

const model = new Model();
const X = model.matrix(u.length, v.length, 'X');
for (const i of u.keys()) {
  for (const j of v.keys()) if (isKnown(i, j)) model.constrain(X.at(i, j).eq(u[i] * v[j]));
}
model.minimize(nuclearNorm(X));

const { objective } = await model.solve();

console.log(`nuclear norm: ${objective.toFixed(4)}`);
for (const [i, row] of X.value.entries()) console.log(`row ${i}: ${row.map((entry) => entry.toFixed(3)).join(' ')}`);
