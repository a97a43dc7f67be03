// Correctly rounded decimals, by the method of src/formats/text/decimal.ts and with its table of powers.

const LARGEST_EXPONENT: i32 = 100;
/** One more digit still fits in 64 bits. */
const FULL: u64 = 1000000000000000000;
const ROOM_FOR_EIGHT: u64 = 100000000000;
const BYTES: u64 = ((<u64>0x01010101) << 32) | 0x01010101;
/** 2⁻⁸⁵ is far above the error of the double-double product, and 2⁻⁵⁹ above that of digits past `FULL`. */
const DOUBT: f64 = 2.5849394142282115e-26;
const DOUBT_OF_CUT: f64 = 1.734723475976807e-18;

/** Where the last number that was read ends. */
export let cursor: usize = 0;

/** Reads an ordinary decimal. Gives NaN for anything else, and where the rounding is in doubt. */
export function decimal(from: usize, powers: usize): f64 {
  let at = from;
  const negative = load<u8>(at) === 0x2d;
  at += <usize>(<i32>negative | <i32>(load<u8>(at) === 0x2b));
  const first = at;
  let digits: u64 = 0;
  let exponent: i32 = 0;
  let cut: u32 = 0;
  let digit: u32 = <u32>load<u8>(at) - 0x30;
  for (; digit <= 9; digit = <u32>load<u8>(++at) - 0x30) {
    if (digits < FULL) digits = 10 * digits + digit;
    else {
      cut |= digit;
      exponent++;
    }
  }
  const point = load<u8>(at) === 0x2e;
  if (point) {
    let count: i32 = 8;
    for (at++; count === 8 && digits < ROOM_FOR_EIGHT; at += count) {
      const word = load<u64>(at) ^ (0x30 * BYTES);
      count = <i32>ctz(((word + 0x76 * BYTES) | word) & (0x80 * BYTES)) >> 3;
      digits =
        digits * <u64>(<i32>load<f64>(powers + 16 * (count + LARGEST_EXPONENT))) +
        inline.always(firstDigits(word, count));
      exponent -= count;
    }
    for (digit = <u32>load<u8>(at) - 0x30; digit <= 9; digit = <u32>load<u8>(++at) - 0x30) {
      if (digits < FULL) {
        digits = 10 * digits + digit;
        exponent--;
      } else cut |= digit;
    }
  }
  if (at === first + <usize>point) return NaN;
  // The letters E, e, D and d.
  if ((load<u8>(at) | 0x21) === 0x65) {
    const down = load<u8>(++at) === 0x2d;
    at += <usize>(<i32>down | <i32>(load<u8>(at) === 0x2b));
    const start = at;
    let power: i32 = 0;
    for (digit = <u32>load<u8>(at) - 0x30; digit <= 9; digit = <u32>load<u8>(++at) - 0x30) power = 10 * power + digit;
    if (at === start || at > start + 4) return NaN;
    exponent += down ? -power : power;
  }
  cursor = at;
  const value = inline.always(nearestDouble(digits, exponent, cut === 0 ? DOUBT : DOUBT_OF_CUT, powers));
  // A branch on the sign would be mispredicted every other time. Adding zero turns −0 into 0.
  return reinterpret<f64>(reinterpret<u64>(value) | ((<u64>negative) << 63)) + 0;
}

/** The number that the first `count` bytes of a word spell, each being a digit's value: by pairs, fours and eights. */
function firstDigits(word: u64, count: i32): u64 {
  const half = <u64>(32 - 4 * count);
  const pairs = ((((word << half) << half) * 2561) >> 8) & (0xff * (((<u64>0x10001) << 32) | 0x10001));
  const fours = ((pairs * 6553601) >> 16) & (((<u64>0xffff) << 32) | 0xffff);
  return (fours * 42949672960001) >> 32;
}

function nearestDouble(digits: u64, exponent: i32, doubt: f64, powers: usize): f64 {
  // One operation on two exact operands rounds correctly.
  if (digits >> 53 === 0 && <u32>(exponent + 22) <= 44) {
    const scale = load<f64>(powers + 16 * (abs(exponent) + LARGEST_EXPONENT));
    return exponent < 0 ? <f64>(<i64>digits) / scale : <f64>(<i64>digits) * scale;
  }
  if (abs(exponent) > LARGEST_EXPONENT) return NaN;
  const power = powers + 16 * (exponent + LARGEST_EXPONENT);
  const scale = load<f64>(power);
  const upper = <f64>(<i64>(digits >> 32)) * 4294967296.0;
  const lower = <f64>(<i64>(digits & 0xffffffff));
  const high = upper + lower;
  const low = lower - (high - upper);
  const product = high * scale;
  const error = productError(high, scale) + high * load<f64>(power, 8) + low * scale;
  const above = product + (error + doubt * product);
  return above === product + (error - doubt * product) ? above : NaN;
}

/** a b − fl(a b), exactly, by Dekker's splitting. */
function productError(a: f64, b: f64): f64 {
  const aSplit = 134217729 * a;
  const bSplit = 134217729 * b;
  const aHigh = aSplit - (aSplit - a);
  const bHigh = bSplit - (bSplit - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}
