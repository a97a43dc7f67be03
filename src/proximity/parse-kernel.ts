import { OptionError } from '../errors.js';
import { gamma, type Kernel, upsilon } from './kernel.js';
import { exponential, exponentialIntegral, finiteBarrier, linearGrowth } from './non-self-regular.js';
import { kernelSum, type Term } from './sum.js';

const FAMILIES: { usage: string; create(...parameters: number[]): Kernel }[] = [
  { usage: 'log', create: () => gamma(1, 1) },
  { usage: 'gamma:P,Q', create: gamma },
  { usage: 'upsilon:P,Q', create: upsilon },
  { usage: 'linear-growth:Q', create: linearGrowth },
  { usage: 'exp', create: () => exponential },
  { usage: 'exp-integral', create: () => exponentialIntegral },
  { usage: 'finite:GAMMA', create: finiteBarrier },
];

/** A plus that is not the sign of an exponent, as in 1e+3. */
const PLUS = /(?<![\d.]e)\+/;
const DECIMAL = /^-?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/;

/** Reads a name such as `gamma:1,3`, or a sum such as `0.5*log+0.5*gamma:1,3`. */
export function parseKernel(text: string): Kernel {
  const fail = (reason: string): never => {
    throw new OptionError(`cannot read the kernel ${JSON.stringify(text)}: ${reason}`);
  };
  const number = (word: string): number =>
    DECIMAL.test(word) ? Number(word) : fail(`${JSON.stringify(word)} is not a number`);

  function term(source: string): Term {
    const star = source.indexOf('*');
    const [name, ...parameters] = source
      .slice(star + 1)
      .split(/[:,]/)
      .map((word) => word.trim());
    const family =
      FAMILIES.find(({ usage }) => usage.split(':')[0] === name) ??
      fail(`use ${FAMILIES.map(({ usage }) => usage).join(', ')}, or a sum such as 0.5*log+0.5*gamma:1,3`);
    if (parameters.length !== family.create.length) fail(`write ${name} as ${family.usage}`);
    return {
      weight: star < 0 ? 1 : number(source.slice(0, star).trim()),
      kernel: family.create(...parameters.map(number)),
    };
  }

  return kernelSum(text.toLowerCase().split(PLUS).map(term));
}
