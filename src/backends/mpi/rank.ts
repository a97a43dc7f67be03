import { blasThreads, loadBlas } from '#platform/blas';
import { Grid } from '../../algebra/cluster/grid.js';
import type { Layout } from '../../algebra/cluster/layout.js';
import type { Scalapack } from '../../algebra/cluster/scalapack.js';
import type { DenseKernels } from '../../algebra/dense-kernels.js';
import { openNative } from '../../algebra/native/native-kernels.js';
import { vendorOf } from '../../algebra/native/vendor.js';
import { Scratch } from '../../algebra/scratch.js';
import type { SparseRows } from '../../algebra/sparse.js';
import type { Reals } from '../../algebra/vectors.js';
import type { Matrix } from '../backend.js';
import { HostMatrix } from '../cpu/host-matrix.js';
import { CpuLorentzMap } from '../cpu/lorentz-map.js';
import { CpuMatrixMap } from '../cpu/matrix-map.js';
import { CpuVectorMap } from '../cpu/vector-map.js';
import type { BackendOptions } from '../options.js';
import { GramPart } from './gram-part.js';
import { type FamilyParcel, type RowsParcel, unpackFamily, unpackRows } from './parcels.js';

/** The operands of an `addGram`: one or two matrices of one shape. */
export interface Operands extends Matrix {
  readonly arrays: Float64Array[];
  readonly bits?: number;
}

/**
 * What one rank holds for one back end, and the commands that every rank carries out on it. None of them decides
 * anything: only rank 0's results are looked at. Maps and Gram matrices are known by the order of their making.
 */
export class Rank {
  readonly maps: (CpuVectorMap | CpuMatrixMap)[] = [];
  readonly grams: GramPart[] = [];
  scratch: Scratch;
  private familyRows?: SparseRows;
  private readonly grids: Grid[] = [];

  private constructor(
    private readonly scalapack: Scalapack,
    readonly kernels: DenseKernels,
    private readonly wakeThreads: () => void,
  ) {
    this.scratch = new Scratch(kernels);
  }

  /** `sharers` is the number of ranks on the same cores. */
  static async open(scalapack: Scalapack, { threads, blas }: BackendOptions, sharers: number): Promise<Rank> {
    const kernels = await openNative({ blas, threads: threads ?? blasThreads(sharers) });
    const vendor = vendorOf(loadBlas(blas));
    return new Rank(scalapack, kernels, () => vendor.useThreads(kernels.threads));
  }

  vectorMap(a: RowsParcel): CpuVectorMap {
    return this.keep(new CpuVectorMap(this.scratch, unpackRows(a)));
  }

  lorentzMap(a: RowsParcel, sizes: readonly number[]): CpuLorentzMap {
    return this.keep(new CpuLorentzMap(this.scratch, unpackRows(a), sizes));
  }

  /** Without `a`, the family is in the same rows as the last. */
  matrixMap(family: FamilyParcel, a?: RowsParcel): CpuMatrixMap {
    if (a) this.familyRows = unpackRows(a);
    return this.keep(new CpuMatrixMap(this.scratch, unpackFamily(family, this.familyRows as SparseRows)));
  }

  gram(layout: Layout, places: Int32Array): GramPart {
    const grid = new Grid(this.scalapack, layout.rows, layout.columns);
    this.grids.push(grid);
    const part = new GramPart(this.scratch, grid, layout, places);
    this.grams.push(part);
    return part;
  }

  clear(gram: number, single: boolean): void {
    this.grams[gram].triangle.clear(single);
  }

  addGram(gram: number, map: number, { rows, columns, batch, arrays, bits }: Operands): void {
    const [p, q = p] = arrays.map((array) => new HostMatrix(rows, columns, batch, array));
    this.maps[map].addGram(this.grams[gram].target, p, q, bits);
  }

  normalize(gram: number, shift: number): boolean {
    return this.grams[gram].normalize(shift);
  }

  eliminate(gram: number, first: number): boolean {
    this.wakeThreads();
    return this.grams[gram].cholesky.eliminate(first);
  }

  hasFinitePivots(gram: number): boolean {
    return this.grams[gram].hasFinitePivots();
  }

  /** Rank 0 has the right-hand sides in `sides`. */
  substitute(gram: number, width: number): void {
    this.wakeThreads();
    this.grams[gram].cholesky.substitute(this.sides(gram, 1), width);
  }

  sides(gram: number, length: number): Reals {
    return this.scratch[this.grams[gram].triangle.single ? 'float32' : 'float64']('sides', length);
  }

  release(): void {
    for (const { triangle } of this.grams.splice(0)) triangle.release();
    for (const grid of this.grids.splice(0)) grid.close();
    this.maps.length = 0;
    this.familyRows = undefined;
    this.kernels.release();
    this.scratch = new Scratch(this.kernels);
  }

  close(): void {
    this.release();
    this.kernels.close();
  }

  private keep<T extends CpuVectorMap | CpuMatrixMap>(map: T): T {
    this.maps.push(map);
    return map;
  }
}
