/** Correctly rounded conversion of decimals, without making a string. */

const LARGEST_EXPONENT = 100;
/** 10⁰ to 10²², the powers that a double holds exactly. */
const EXACT = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
/** Far above the error of the double-double products below, which is under 2⁻⁹⁶. */
const DOUBT = 2 ** -85;

/** a b − fl(a b), exactly, by Dekker's splitting. */
function productError(a: number, b: number): number {
  const aSplit = 134217729 * a;
  const bSplit = 134217729 * b;
  const aHigh = aSplit - (aSplit - a);
  const bHigh = bSplit - (bSplit - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** 10ᵉ as a sum of two doubles, at 2 (e + LARGEST_EXPONENT). */
function powersOfTen(): Float64Array {
  const table = new Float64Array(4 * LARGEST_EXPONENT + 2);
  const store = (at: number, high: number, low: number): void => {
    table[at] = high + low;
    table[at + 1] = low - (table[at] - high);
  };
  const one = 2 * LARGEST_EXPONENT;
  table[one] = 1;
  for (let up = one, down = one; down > 0; up += 2, down -= 2) {
    store(up + 2, 10 * table[up], productError(10, table[up]) + 10 * table[up + 1]);
    const tenth = table[down] / 10;
    store(down - 2, tenth, (table[down] - 10 * tenth - productError(10, tenth) + table[down + 1]) / 10);
  }
  return table;
}

export const POWERS = powersOfTen();

/**
 * The double nearest to (high + low / 10^lowDigits) × 10^exponent, where high and low have at most 15 digits.
 * NaN when the exponent is extreme, or the value too close to halfway between two doubles to be sure.
 */
export function nearestDouble(high: number, low: number, lowDigits: number, exponent: number): number {
  // One operation on two exact operands rounds correctly.
  if (low === 0 && exponent >= -22 && exponent <= 22) {
    return exponent < 0 ? high / EXACT[-exponent] : high * EXACT[exponent];
  }
  const power = exponent - lowDigits;
  if (lowDigits > 15 || Math.abs(power) > LARGEST_EXPONENT) return Number.NaN;
  const scaled = high * EXACT[lowDigits];
  const digits = scaled + low;
  const digitsError = low - (digits - scaled) + productError(high, EXACT[lowDigits]);
  const at = 2 * (power + LARGEST_EXPONENT);
  const product = digits * POWERS[at];
  const error = productError(digits, POWERS[at]) + digits * POWERS[at + 1] + digitsError * POWERS[at];
  const above = product + (error + DOUBT * product);
  return above === product + (error - DOUBT * product) ? above : Number.NaN;
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** Fortran leaves out the letter when an exponent has three digits. */
const BARE_EXPONENT = /^([+-]?\d*\.\d+)([+-]\d{3})$/;

/** A decimal in any spelling: with a Fortran exponent, or a typographic minus. NaN if the text is not one. */
export function parseDecimal(text: string): number {
  if (DECIMAL.test(text)) return Number(text);
  const plain = text.replaceAll('\u2212', '-').replace(/d/i, 'e').replace(BARE_EXPONENT, '$1e$2');
  return DECIMAL.test(plain) ? Number(plain) : Number.NaN;
}
