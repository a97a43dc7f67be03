import { BackendError } from '../../errors.js';

/** WebGPU reports errors late and never by throwing. This collects them until the next `check`. */
export class Faults {
  private readonly shortages: Promise<GPUError | null>[] = [];
  private readonly mistakes: Promise<GPUError | null>[] = [];
  private error?: string;
  private readonly loss: { reason?: string };

  constructor(private readonly device: GPUDevice) {
    this.loss = watch(device);
  }

  /** Runs calls to the device inside error scopes, so that nothing reaches the console or the owner's handlers. */
  guard<T>(calls: () => T): T {
    this.device.pushErrorScope('out-of-memory');
    this.device.pushErrorScope('validation');
    try {
      return calls();
    } finally {
      const [invalid, exhausted] = [0, 1].map(() => this.device.popErrorScope().catch(() => null));
      this.mistakes.push(invalid);
      this.shortages.push(exhausted);
    }
  }

  /**
   * Throws the first fault so far. Failing that, it throws for the `symptom`, if there is one.
   * A lack of memory is told once, without the errors that follow from it, so that older matrices can still be read.
   */
  async check(symptom?: unknown): Promise<void> {
    const [shortages, mistakes] = await Promise.all(
      [this.shortages, this.mistakes].map((pending) => Promise.all(pending.splice(0))),
    );
    if (this.loss.reason) throw new BackendError(`the GPU device was lost: ${this.loss.reason}`);
    if (shortages.some((error) => error)) throw new BackendError('the GPU is out of memory');
    this.error ??= mistakes.find((error) => error)?.message.trim();
    const cause = this.error ?? (symptom instanceof Error ? symptom.message : symptom);
    if (cause !== undefined)
      throw new BackendError(`the GPU failed: ${`${cause}`.split('\n')[0] || 'no reason given'}`);
  }
}

const losses = new WeakMap<GPUDevice, { reason?: string }>();

/** One listener per device, however many back ends come and go on it. */
function watch(device: GPUDevice): { reason?: string } {
  const known = losses.get(device);
  if (known) return known;
  const loss: { reason?: string } = {};
  losses.set(device, loss);
  device.lost.then(({ message, reason }) => {
    loss.reason = message.split('\n')[0] || reason;
  });
  return loss;
}
