import { InputError } from '../errors.js';
import type { ConicPath } from '../path/conic-path.js';
import type { Point, StandardForm } from '../restate/standard-form.js';
import type { Checkpoint } from '../results/checkpoint.js';
import type { Stopwatch } from '../results/stopwatch.js';
import type { RunOptions } from './options.js';
import type { Prepared } from './prepared.js';

/** Brings an iterate to the host now and then: for the caller's checkpoints, and to outlive a lost device. */
export class Checkpoints {
  /** The last iterate that the host holds. */
  latest?: Point;
  private savedAt = Number.NEGATIVE_INFINITY;
  private digests?: Pick<Checkpoint, 'problem' | 'presolved'>;

  constructor(
    private readonly prepared: Prepared,
    private readonly options: RunOptions,
    private readonly stopwatch: Stopwatch,
  ) {}

  /** The point to resume from. Throws if the checkpoint is not this problem's. */
  resumed(): Point | undefined {
    const { resume } = this.options;
    if (!resume) return undefined;
    const { problem, presolved } = this.identity();
    const { x, y, s } = resume.point;
    const { b, c } = this.prepared.form;
    if (resume.problem !== problem) throw new InputError('the checkpoint belongs to another problem');
    if (resume.presolved !== presolved || x.length !== c.length || s.length !== c.length || y.length !== b.length) {
      throw new InputError('the checkpoint was saved with other presolve settings: resume with those');
    }
    return resume.point;
  }

  async saveIfDue(path: ConicPath, iterations: number, recoverable: boolean): Promise<void> {
    const { onCheckpoint, checkpointInterval = 10 } = this.options;
    if ((onCheckpoint || recoverable) && this.stopwatch.seconds - this.savedAt >= checkpointInterval)
      await this.save(path, iterations);
  }

  async save(path: ConicPath, iterations: number): Promise<void> {
    this.latest = await path.point();
    await this.options.onCheckpoint?.({ ...this.identity(), iterations, point: this.latest });
    this.savedAt = this.stopwatch.seconds;
  }

  private identity(): Pick<Checkpoint, 'problem' | 'presolved'> {
    const { standard, form } = this.prepared;
    // Presolve may round differently on another back end, so its result is known by its shape alone.
    this.digests ??= { problem: digest(standard.form, true), presolved: digest(form, false) };
    return this.digests;
  }
}

/** Two 32-bit multiplicative hashes: enough to tell problems apart, and no defence against forgery. */
function digest({ cones, A, b, c }: StandardForm, withValues: boolean): string {
  const shape = Int32Array.from([
    A.rows,
    cones.free,
    cones.nonnegative,
    ...cones.secondOrder,
    -1,
    ...cones.semidefinite,
  ]);
  let first = 0x811c9dc5;
  let second = 0x27d4eb2f;
  for (const array of withValues ? [shape, A.starts, A.indices, A.values, b, c] : [shape]) {
    const words = new Int32Array(array.buffer, array.byteOffset, array.byteLength / 4);
    for (let k = 0; k < words.length; k++) {
      first = Math.imul(first ^ words[k], 0x01000193) ^ (second >>> 15);
      second = Math.imul(second + words[k], 0x85ebca6b) ^ (first >>> 13);
    }
  }
  return [first, second].map((hash) => (hash >>> 0).toString(16).padStart(8, '0')).join('');
}
