import { getSystemErrorMap } from 'node:util';
import { InputError, SelfregError } from '../errors.js';
import { log } from './terminal.js';

/** A fault in a named file, whose message reads `FILE:LINE: what is wrong`. */
export class FileError extends SelfregError {
  override name = 'FileError';
  constructor(path: string, problem: string, line?: number) {
    super(`${path === '-' ? '<stdin>' : path}${line === undefined ? '' : `:${line}`}: ${problem}`);
  }
}

/** The system's own words for a failed call, such as "permission denied". */
export function systemReason(error: unknown): string | undefined {
  const { errno } = Object(error) as NodeJS.ErrnoException;
  return errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
}

/** Runs `work`, and lays bad input and failed system calls at the door of `path`. */
export async function blaming<T>(path: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof InputError) throw new FileError(path, error.message, error.line);
    const reason = systemReason(error);
    throw reason ? new FileError(path, reason) : error;
  }
}

export const isOutOfMemory = (error: unknown): boolean =>
  error instanceof RangeError && /allocation failed|out of memory/i.test(error.message);

/** Prints one line for a foreseen error and returns true. Anything else is a bug, and gets its stack trace. */
export function reportFailure(command: string, error: unknown): boolean {
  if (error instanceof FileError) log(error.message);
  else if (error instanceof SelfregError) log(`${command}: ${error.message}`);
  else if (isOutOfMemory(error)) log(`${command}: out of memory`);
  else {
    log(`${command}: internal error. Please report it, with the input if you can.`);
    for (const line of String((error as Error)?.stack ?? error).split('\n')) log(line);
    return false;
  }
  return true;
}

/**
 * A reader that has gone, as after `| head`, must not cost the user the solve or its output files. Any other failure
 * of standard output, such as a full disk, sets the exit code.
 */
export function guardStandardStreams(command: string, exitCode: number): void {
  process.stderr.on('error', () => {});
  let reported = false;
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE' || reported) return;
    reported = true;
    log(`${command}: cannot write to standard output: ${systemReason(error) ?? error.message}`);
    process.on('exit', () => {
      process.exitCode = exitCode;
    });
  });
}
