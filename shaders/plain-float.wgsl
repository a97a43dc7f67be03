// The names of soft-float.wgsl on plain f32, so that one shader serves both precisions. No bindings.
// Nothing here is exact, and callers first scale their data to about 1. Tests of sign look at bits, since a compiler
// may assume that there is no NaN.

alias Stored = f32;
alias Real = f32;

const ZERO = 0.0f;
const ONE = 1.0f;

fn load(x: Stored) -> Real { return x; }
fn store(x: Real) -> Stored { return x; }
fn widen(x: f32) -> Real { return x; }
fn narrow(x: Real) -> f32 { return x; }
fn power(x: Real) -> i32 { return i32((bitcast<u32>(x) >> 23u) & 0xffu) - 127; }
fn isZero(x: Real) -> bool { return x == 0.0; }
fn isNegative(x: Real) -> bool { return x < 0.0; }
fn isPositive(x: Real) -> bool { return bitcast<u32>(x) - 0x800000u < 0x7f000000u; }
fn neg(x: Real) -> Real { return -x; }
fn shifted(x: Real, by: i32) -> Real { return x * bitcast<f32>((by + 127) << 23u); }
fn add(a: Real, b: Real) -> Real { return a + b; }
fn sub(a: Real, b: Real) -> Real { return a - b; }
fn mul(a: Real, b: Real) -> Real { return a * b; }
fn div(a: Real, b: Real) -> Real { return a / b; }
fn reciprocal(x: Real) -> Real { return 1.0 / x; }
fn root(x: Real) -> Real { return sqrt(x); }
fn inverseRoot(x: Real) -> Real { return 1.0 / sqrt(x); }

// Keeps the top 24 bits of a double that is zero or within the range of f32.
fn fromDouble(x: vec2u) -> Real {
  let bits = (x.y & 0x80000000u) | ((x.y - 0x38000000u) << 3u) | (x.x >> 29u);
  return select(bitcast<f32>(bits), 0.0, (x.y << 1u) == 0u);
}

// Patches are held row by row, so WGSL's column-major product takes them in reverse.
alias Patch = mat4x4f;
alias PatchRow = vec4f;
const PATCH = 4u;
fn patchProduct(sum: Patch, a: Patch, b: Patch) -> Patch { return sum + b * a; }
fn patchTransposed(a: Patch) -> Patch { return transpose(a); }
fn zeroPatch() -> Patch { return Patch(); }
fn patchRow(a: Patch, row: u32) -> PatchRow { return a[row]; }
fn patchOf(a: PatchRow, b: PatchRow, c: PatchRow, d: PatchRow) -> Patch { return Patch(a, b, c, d); }
