import type { CpuBackend } from '../backends/cpu/cpu-backend.js';
import { data, items } from '../backends/cpu/host-matrix.js';
import { blocksByOrder, type DeviceProblem } from './device-problem.js';
import { SparseKkt, type SparsePlan } from './sparse/index.js';
import type { FactorOptions, NewtonSystem, Reduced } from './system.js';

/** Joins the sparse factorization to the cones of a CPU back end, whose matrices it reads in place. */
export class SparseSystem implements NewtonSystem {
  private readonly kkt: SparseKkt;
  private readonly joined: Float64Array;
  /** The place of each semidefinite block among the batched ones. */
  private readonly places: number[];

  constructor(
    private readonly problem: DeviceProblem,
    backend: CpuBackend,
    plan: SparsePlan,
  ) {
    const { form } = problem;
    this.kkt = new SparseKkt(plan, backend.kernels);
    this.joined = new Float64Array(form.A.rows + form.cones.free);
    const firstColumns = [...blocksByOrder(form).values()].flat();
    this.places = firstColumns.map((_, place) => place).sort((a, b) => firstColumns[a] - firstColumns[b]);
  }

  async factor({ shift }: FactorOptions): Promise<boolean> {
    const vectors: Record<'nonnegative' | 'secondOrder', Float64Array> = {
      nonnegative: new Float64Array(0),
      secondOrder: new Float64Array(0),
    };
    const blocks: { p: Float64Array; q: Float64Array }[] = [];
    for (const cone of this.problem.cones) {
      const { kind, matrices } = cone.hessian();
      if (kind !== 'semidefinite') vectors[kind] = data(matrices[0]);
      else for (const [k, p] of items(matrices[0]).entries()) blocks.push({ p, q: items(matrices[1])[k] });
    }
    return this.kkt.factor({ ...vectors, semidefinite: this.places.map((place) => blocks[place]) }, shift);
  }

  solve([rows, free]: Reduced): void {
    const { joined } = this;
    joined.set(data(rows));
    if (free) joined.set(data(free), rows.rows);
    this.kkt.solve(joined);
    data(rows).set(joined.subarray(0, rows.rows));
    if (free) data(free).set(joined.subarray(rows.rows));
  }
}
