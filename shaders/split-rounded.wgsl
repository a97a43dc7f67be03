// Completes split.wgsl for a product of doubles at single precision: one plane, of the terms rounded to f32.

alias Packed = vec4f;
const QUADS_PER_STEP = 1u;

fn planeCount() -> u32 { return 1u; }

fn pack(x: array<Real, 4>, by: i32, place: u32, plane: u32) {
  planes[place] = vec4f(narrow(shifted(x[0], by)), narrow(shifted(x[1], by)), narrow(shifted(x[2], by)), narrow(shifted(x[3], by)));
}
