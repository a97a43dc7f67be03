// Written against version 0.1.0, and never to be adapted.
import {
  blocks,
  type Constraint,
  constant,
  type Expression,
  identity,
  type Matrix,
  Model,
  product,
  type Scalar,
  type SparseMatrix,
  stack,
  sum,
  type Vector,
} from 'selfreg';
import { is } from './same.js';

declare const sparse: SparseMatrix;
declare const rows: number[][];
declare const name: string | undefined;
const parsed = JSON.parse('1');
const model = new Model();
const [t, x, X] = [model.scalar(name), model.vector(2, 'x'), model.symmetric(2)];

is<Scalar>()(t.plus(1), t.minus(t), t.times(2), x.times(x), x.dot([1, 2]), X.dot(sparse), X.trace(), x.sum());
is<Scalar>()(x.at(0), X.at(0, 1), constant(1), sum([t, 1]), sum([]), product([1], x), product([1], X, [1]));
is<Scalar>()(t.plus(parsed), t.minus(parsed), t.times(parsed), constant(parsed), sum(parsed));
is<Vector>()(x.plus(t), x.minus(Float64Array.of(1)), t.times([1]), x.times(rows), X.times(x), X.diag(), X.row(0));
is<Vector>()(X.column(0), x.pick([0]), stack([t, x, 1, [1]]), sum([x, 1]), product(sparse, x), constant([1]));
is<Matrix>()(X.plus(1), X.minus(rows), X.times(sparse), X.transpose(), x.diag(), X.pick([0], [1]), identity(2));
is<Matrix>()(blocks([[X, x, 0]]), sum([X, rows, t]), product(rows, X, rows), constant(sparse), t.times(X));
is<Expression>()(product(2, rows, x));
is<Constraint<number>>()(t.eq(1), t.ge(t), model.constrain(t.le(parsed), name));
is<Constraint<number[]>>()(x.eq(0), x.ge([1]), x.le(t), X.normLe(t), model.constrain(x.ge(0)));
is<Constraint<number[][]>>()(X.eq(rows), X.ge(0), X.succeq(0), X.preceq(X));
is<number[][]>()(X.value, X.succeq(0).dual);

const all: Expression[] = [t, x, X];
const constraints: Constraint[] = [t.eq(1), x.ge(0), X.succeq(0)];
is<number | number[] | number[][]>()(all[0].value, constraints[0].dual);
is<Constraint[]>()(constraints.map((constraint) => model.constrain(constraint)));
is<Scalar>()(sum(all.map((each) => each.times(2).plus(1).sum())));
is<Scalar>()([t, t].reduce((total, each) => total.plus(each), constant(0)));
is<Scalar[]>()([1, 2].map((value) => constant(value)));
is<Vector>()([x, x].reduce((total, each) => total.plus(each)));
is<Vector[]>()([[t], [t]].map(stack));
is<Scalar[]>()(['a', 'b'].map((each) => model.scalar(each)));
is<Matrix[]>()([[[X]]].map(blocks));
is<Matrix[]>()([rows].map(constant));
is<Matrix[]>()([[X, X]].map(sum));
is<Matrix>()(blocks([[all[0], 1]]));

function doubled<V extends number | number[] | number[][]>(expression: Expression<V>): Expression<V> {
  model.constrain(expression.ge(0));
  return expression.times(2).plus(t).minus(1);
}
is<Vector>()(doubled(x));

export const objective: Parameters<Model['minimize']>[0] = t;
export const sumOfTwo: ReturnType<Scalar['plus']> = t;
export const bound: ReturnType<Vector['le']> = x.le(1);
export const stacked: ReturnType<typeof stack> = x;
export const added: Constraint = model.constrain<Constraint<number>>(t.eq(1));

export class Budgeted extends Model {
  override minimize(cost: Scalar | number): void {
    this.constrain(constant(9).ge(cost));
    super.minimize(cost);
  }

  override vector(length: number, title?: string): Vector {
    return super.vector(length, title);
  }

  override constrain<C extends Constraint>(constraint: C, title?: string): C {
    return super.constrain(constraint, title);
  }
}

// @ts-expect-error A vector has no trace.
x.trace();
// @ts-expect-error Shapes differ.
X.plus(x);
// @ts-expect-error The objective is a scalar.
model.minimize(x);
// @ts-expect-error A number other than 0 is no matrix.
X.succeq(1);
