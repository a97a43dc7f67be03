import type { SparseRows } from '../../algebra/sparse.js';
import type { LorentzMap, Matrix, MatrixMap, VectorMap } from '../backend.js';
import { CpuBackend } from '../cpu/cpu-backend.js';
import { data } from '../cpu/host-matrix.js';
import type { Gram } from '../gram.js';
import type { MatrixFamily } from '../matrix-family.js';
import type { BackendOptions } from '../options.js';
import { type Cluster, type Host, joinCluster } from './cluster.js';
import { MpiGram } from './mpi-gram.js';
import { packFamily, packRows } from './parcels.js';
import type { Rank } from './rank.js';

/** Returns on rank 0 alone. Throws a `BackendError` without ScaLAPACK. */
export async function openMpi(options: BackendOptions): Promise<CpuBackend> {
  const cluster = await joinCluster();
  return new MpiBackend(cluster, await cluster.open(options));
}

/** The native back end on rank 0, with its maps copied to every rank and its Gram matrices spread over them. */
class MpiBackend extends CpuBackend {
  override readonly name = 'mpi';
  override readonly description: string;
  readonly hosts: readonly Host[];
  private familyRows?: SparseRows;

  constructor(
    private readonly cluster: Cluster,
    private readonly rank: Rank,
  ) {
    super(rank.kernels);
    const { ranks, hosts } = cluster;
    this.hosts = hosts;
    const spread = hosts.length > 1 ? ` on ${hosts.length} hosts` : '';
    this.description = `ScaLAPACK, ${ranks} ${ranks === 1 ? 'rank' : 'ranks'}${spread}; ${rank.kernels.description}`;
  }

  override release(): void {
    if (this.cluster.inStep) this.cluster.run(this.rank, 'release');
    this.familyRows = undefined;
    super.release();
  }

  override close(): void {
    if (this.cluster.inStep) this.cluster.run(this.rank, 'close');
  }

  override vectorMap(a: SparseRows): VectorMap {
    return this.spread(this.cluster.run(this.rank, 'vectorMap', packRows(a)));
  }

  override lorentzMap(a: SparseRows, sizes: readonly number[]): LorentzMap {
    return this.spread(this.cluster.run(this.rank, 'lorentzMap', packRows(a), sizes));
  }

  override matrixMap(family: MatrixFamily): MatrixMap {
    const { a } = family.source;
    const rows = a === this.familyRows ? [] : [packRows(a)];
    this.familyRows = a;
    return this.spread(this.cluster.run(this.rank, 'matrixMap', packFamily(family), ...rows));
  }

  override gram(order: number): Gram {
    return new MpiGram(this.cluster, this.rank, order);
  }

  /** Rank 0's own map, except that every rank takes part in an `addGram` to a spread matrix. */
  private spread<T extends Rank['maps'][number]>(map: T): T {
    const id = this.rank.maps.length - 1;
    const alone: MatrixMap['addGram'] = map.addGram.bind(map);
    const addGram = (gram: Matrix, p: Matrix, q = p, bits?: number): void => {
      const operands = {
        rows: p.rows,
        columns: p.columns,
        batch: p.batch,
        arrays: [...new Set([p, q])].map(data),
        bits,
      };
      if (gram instanceof MpiGram) this.cluster.run(this.rank, 'addGram', gram.id, id, operands);
      else alone(gram, p, q, bits);
    };
    return Object.assign(map, { addGram });
  }
}
