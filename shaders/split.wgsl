// Packs an operand into the planes that tile-product.wgsl reads: one plane of rounded f32, or one per modulus.
//
// A plane is [tile of 8 rows][step][row], with 16 bytes in each place: 4 terms as f32, or 16 as int8. Padding is zero.
// An invocation packs 4 terms of one row. Each is scaled by the row's power of two, rounded to an integer below 2^60
// and cut into 12-bit limbs. A limb times a radix is below 2^21, so the sum of five is exact in f32 in any order.

struct Parameters {
  a: View, scales: View,
  size: vec3u,
  // Rows and groups of four terms, with padding.
  paddedRows: u32, quads: u32,
}

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read> a: array<Stored>;
@group(0) @binding(2) var<storage, read> scales: array<Stored>;
@group(0) @binding(3) var<storage, read_write> planes: array<Packed>;
@group(0) @binding(4) var<uniform> moduli: Moduli;

// `source` is the matrix, the row and the first term.
struct Task { source: vec3u, place: u32 }

fn task(number: u32) -> Task {
  let index = unflatten(number, vec3u(p.size.x, 1u, p.paddedRows * p.quads));
  let strip = index.z / (8u * p.quads);
  let within = index.z - strip * 8u * p.quads;
  let quad = within / (8u * QUADS_PER_STEP) * QUADS_PER_STEP + within % QUADS_PER_STEP;
  return Task(vec3u(index.x, strip * 8u + within / QUADS_PER_STEP % 8u, 4u * quad), index.z);
}

fn term(source: vec3u, k: u32) -> Real {
  let index = source + vec3u(0u, 0u, k);
  return select(ZERO, load(a[at(p.a, min(index, p.size - 1u))]), all(index < p.size));
}

fn rowPower(source: vec3u) -> i32 {
  return clamp(power(load(scales[at(p.scales, min(source, p.size - 1u))])), -1023, 1024);
}
