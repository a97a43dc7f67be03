// Completes split.wgsl for an exact product: a plane of residues for each modulus.
// A term is rounded to an integer below 2^60 and cut into 12-bit limbs. A limb times a radix is below 2^21, so the sum
// of five is exact in f32 in any order.

@group(0) @binding(5) var<uniform> moduli: Moduli;

fn planeCount() -> u32 { return moduli.count; }

// The nearest integer to |x| 2^by.
fn nearest(x: Real, by: i32) -> vec2u {
  let twice = shiftRight(x.xy, u32(clamp(62 - power(x) - by, 0, 64)));
  let low = twice.x + 1u;
  return shiftRight(vec2u(low, twice.y + u32(low == 0u)), 1u);
}

fn limb(bits: vec4u, signs: vec4f) -> vec4f { return signs * vec4f(vec4i(bits & vec4u(0xfffu))); }

fn pack(terms: array<Real, 4>, toUnit: i32, place: u32, plane: u32) {
  let by = moduli.width + toUnit;
  let whole = array(nearest(terms[0], by), nearest(terms[1], by), nearest(terms[2], by), nearest(terms[3], by));
  let signs = select(vec4f(1.0), vec4f(-1.0), vec4u(terms[0].w, terms[1].w, terms[2].w, terms[3].w) != vec4u());
  let low = vec4u(whole[0].x, whole[1].x, whole[2].x, whole[3].x);
  let high = vec4u(whole[0].y, whole[1].y, whole[2].y, whole[3].y);
  let units = limb(low, signs);
  let limbs = mat4x4f(
    limb(low >> vec4u(12u), signs), limb((low >> vec4u(24u)) | (high << vec4u(8u)), signs),
    limb(high >> vec4u(4u), signs), limb(high >> vec4u(16u), signs));
  let count = moduli.count;
  for (var m = 0u; m < count; m++) {
    let residues = remainder(units + limbs * moduli.list[m].radices, moduli.list[m].value, moduli.list[m].inverse);
    planes[place + m * plane] = packed(residues);
  }
}
