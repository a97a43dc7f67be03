// The sums and products of soft-float.wgsl with the 24 digits of f32 and the range of a double, for a sixth of the
// cost. It serves matrices that only precondition, and needs no scaling beforehand. No bindings.
//
// `Stored` is an IEEE double, low word first. `Real` is (the bits of an f32 x, power), the number x 2^power. A load
// puts x between 1 and 2, and nothing else normalizes it: that leaves room for a few factors and any number of terms.

alias Stored = vec2u;
alias Real = vec2i;

// So far out that a product of several factors keeps them apart: NaN times zero is NaN.
const ZERO_POWER = -0x10000;
const NAN_POWER = 0x1000000;
const TOP = 0x80000000u;

const ZERO = Real(0, ZERO_POWER);

fn digits(x: Real) -> f32 { return bitcast<f32>(x.x); }
fn shifted(x: Real, by: i32) -> Real { return Real(x.x, x.y + by); }
fn mul(a: Real, b: Real) -> Real { return Real(bitcast<i32>(digits(a) * digits(b)), a.y + b.y); }

fn add(a: Real, b: Real) -> Real {
  let top = max(a.y, b.y);
  let scales = bitcast<vec2f>(max(vec2i(a.y, b.y) + (127 - top), vec2i()) << vec2u(23u));
  return Real(bitcast<i32>(dot(vec2f(digits(a), digits(b)), scales)), top);
}

// From the bits of ±1.fraction and a biased exponent, whose ends mean zero and NaN.
fn decoded(unit: u32, field: i32, bias: i32) -> Real {
  return select(Real(bitcast<i32>(unit), select(field - bias, NAN_POWER, field > 2 * bias)), ZERO, field == 0);
}

fn load(x: Stored) -> Real {
  let unit = (x.y & TOP) | 0x3f800000u | ((x.y & 0xfffffu) << 3u) | (x.x >> 29u);
  return decoded(unit + ((x.x >> 28u) & 1u), i32((x.y >> 20u) & 0x7ffu), 1023);
}

fn widen(x: f32) -> Real {
  let bits = bitcast<u32>(x);
  return decoded((bits & 0x807fffffu) | 0x3f800000u, i32((bits >> 23u) & 0xffu), 127);
}

// The power of the leading digit.
fn leadingPower(x: Real) -> i32 {
  let field = (x.x >> 23u) & 0xff;
  return x.y + select(field - 127, ZERO_POWER, field == 0);
}

fn store(x: Real) -> Stored {
  let bits = bitcast<u32>(x.x);
  let field = leadingPower(x) + 1023;
  let value = Stored(bits << 29u, (bits & TOP) | (bitcast<u32>(field) << 20u) | ((bits >> 3u) & 0xfffffu));
  return select(select(value, Stored(0u, 0x7ff80000u), field >= 0x7ff), Stored(), field <= 0);
}

fn narrow(x: Real) -> f32 {
  let field = leadingPower(x) + 127;
  let bits = (bitcast<u32>(x.x) & 0x807fffffu) | (bitcast<u32>(field) << 23u);
  return bitcast<f32>(select(select(bits, 0x7fc00000u, field >= 0xff), 0u, field <= 0));
}
