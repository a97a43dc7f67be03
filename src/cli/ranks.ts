/** Under `--backend mpi` every rank runs the same command line, and only rank 0 may act on it. */
import { setTimeout as sleep } from 'node:timers/promises';
import { launchedRank } from '../platform/node/mpi.js';

/** Longer than a launcher takes to end a job whose rank 0 has failed. */
const GRACE_MILLISECONDS = 5000;

export const asksForMpi = (args: readonly string[]): boolean =>
  args.some((arg, k) => arg === '--backend=mpi' || (arg === 'mpi' && args[k - 1] === '--backend'));

/** Returns on rank 0 alone. A rank that cannot start lets rank 0 speak first, since the cause is usually the same. */
export async function leadOrServe(): Promise<void> {
  try {
    await (await import('../backends/mpi/cluster.js')).joinCluster();
  } catch (error) {
    if (launchedRank()) await sleep(GRACE_MILLISECONDS);
    throw error;
  }
}
