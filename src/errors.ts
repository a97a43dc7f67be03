/** The base of every error that the library throws on purpose. */
export class SelfregError extends Error {
  override name = 'SelfregError';
}

/** A file, problem or solution that cannot be used. `line` counts from 1. */
export class InputError extends SelfregError {
  override name = 'InputError';
  constructor(
    message: string,
    readonly line?: number,
  ) {
    super(message);
  }
}

/** Input that would need more memory than there is. The message says how much. */
export class LimitError extends InputError {
  override name = 'LimitError';
}

/** An option with a wrong value, or options that do not go together. */
export class OptionError extends SelfregError {
  override name = 'OptionError';
}

/** A back end that is missing, failed its self-test, ran out of memory or lost its device. */
export class BackendError extends SelfregError {
  override name = 'BackendError';
}
