import { STOP_SIGNALS } from '../platform/node/mpi.js';
import { log } from './terminal.js';

/** Under `npx` or `npm start` one Ctrl-C arrives twice, from the terminal and from npm. The echo is waited out. */
const ECHO_MILLISECONDS = 100;

/**
 * Aborts at the first Ctrl-C, SIGTERM or SIGUSR2. The handlers are then removed, so that the system ends the process at a
 * second one even in the middle of a factorization.
 */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController();
  const interrupt = (): void => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ECHO_MILLISECONDS);
    for (const signal of STOP_SIGNALS) process.off(signal, interrupt);
    log('Interrupted: finishing with the best point so far. Press Ctrl-C again to quit at once.');
    controller.abort();
  };
  for (const signal of STOP_SIGNALS) process.on(signal, interrupt);
  return controller.signal;
}
