/** The keys of param.csdp that mean something here, with CSDP's defaults. */
const DEFAULTS = { axtol: 1e-8, atytol: 1e-8, objtol: 1e-8, maxiter: 100, printlevel: 1 };

export type CsdpParameters = typeof DEFAULTS;

/** These steer CSDP's own algorithm. */
const IGNORED = new Set([
  'pinftol',
  'dinftol',
  'minstepfrac',
  'maxstepfrac',
  'minstepp',
  'minstepd',
  'usexzgap',
  'tweakgap',
  'affine',
  'perturbobj',
  'fastmode',
]);

const LEADING_NUMBER = /^\s*[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?/;

/** Windows tools often save text as UTF-16. */
function decode(bytes: Uint8Array): string {
  const wide = bytes[0] === 0xff || bytes[1] === 0 ? 'utf-16le' : 'utf-16be';
  return new TextDecoder(bytes.includes(0) ? wide : 'utf-8').decode(bytes);
}

/** Reads `key=value` lines. As in CSDP, a line that cannot be used is reported and skipped. */
export function parseParameters(bytes: Uint8Array, warn: (message: string) => void): CsdpParameters {
  const parameters = { ...DEFAULTS };
  const lines = decode(bytes).toLowerCase();
  for (const [index, line] of lines.split(/\r\n?|\n/).entries()) {
    const [key, text] = line.split('=').map((part) => part.trim());
    if (/^\s*([#%*]|$)/.test(line) || IGNORED.has(key)) continue;
    const skip = (reason: string): void => warn(`param.csdp:${index + 1}: ${reason}; the line is skipped`);
    const value = Number(LEADING_NUMBER.exec(text ?? '')?.[0].replace('d', 'e'));
    const isTolerance = key.endsWith('tol');
    if (text === undefined) skip('there is no =');
    else if (!Object.hasOwn(DEFAULTS, key)) skip(`there is no parameter ${key}`);
    else if (isTolerance && !(value > 0 && value < 1)) skip(`${key} must lie between 0 and 1`);
    else if (!isTolerance && !(Number.isSafeInteger(value) && value >= 0)) skip(`${key} must be a whole number`);
    else parameters[key as keyof CsdpParameters] = value;
  }
  return parameters;
}
