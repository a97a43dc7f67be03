import type { Backend, Cell, Matrix } from '../backends/backend.js';
import type { Part } from '../cones/cone.js';

/** A number that is known after the next `read`. */
export type Pending = () => number;

/** Collects scalar results on the device, so that one wait brings them all. */
export class Tally {
  private readonly matrix: Matrix;
  private batch: { used: number; values?: Float64Array } = { used: 0 };

  /** `pause` runs before each wait. It may let other tasks run, or throw to end the solve. */
  constructor(
    private readonly backend: Backend,
    capacity: number,
    private readonly pause: () => Promise<void> | undefined,
  ) {
    this.matrix = backend.allocate(capacity);
  }

  cell(): Cell & { value: Pending } {
    const { batch, matrix } = this;
    const index = batch.used++;
    if (index >= matrix.rows) throw new RangeError('too many scalars between two reads');
    return { matrix, index, value: () => batch.values?.[index] ?? Number.NaN };
  }

  /** The inner product of two vectors that are each held in several parts. An x and an s need their `parts`. */
  dot(a: readonly Matrix[], b: readonly Matrix[], parts?: readonly Part[]): Pending {
    const cells = a.map((part, k) => {
      const cell = this.cell();
      (parts?.[k] ?? this.backend).dot(cell, part, b[k]);
      return cell;
    });
    return () => cells.reduce((sum, cell) => sum + cell.value(), 0);
  }

  /** Settles every pending number, and returns copies of the other matrices. */
  async read(...others: Matrix[]): Promise<Float64Array[]> {
    const { batch } = this;
    this.batch = { used: 0 };
    await this.pause();
    const [values, ...copies] = await this.backend.read(this.matrix, ...others);
    batch.values = values;
    return copies;
  }
}
