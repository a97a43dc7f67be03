// Completes plain-product.wgsl for f32 operands, which are read where they lie.
// LEFT and RIGHT name the operands' arrays: `out` for one that is another part of out's buffer.

struct Parameters { out: View, a: View, b: View, shape: Shape }

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> out: array<f32>;
@group(0) @binding(2) var<storage, read> inputA: array<f32>;
@group(0) @binding(3) var<storage, read> inputB: array<f32>;

fn liesAlongTerms() -> vec2<bool> { return vec2u(p.a.w, p.b.w) == vec2u(1u); }

// One term of four rows. Rows past the end repeat the last, and their sums are dropped.
fn places(view: View, rows: u32, matrix: u32, row: u32, k: u32) -> vec4u {
  return at(view, vec3u(matrix, 0u, k)) + view.z * min(row + vec4u(0u, 1u, 2u, 3u), vec4u(rows - 1u));
}

fn leftTerms(matrix: u32, row: u32, k: u32) -> vec4f {
  let x = places(p.a, p.shape.size.y, matrix, row, k);
  return vec4f(LEFT[x.x], LEFT[x.y], LEFT[x.z], LEFT[x.w]);
}

fn rightTerms(matrix: u32, row: u32, k: u32) -> vec4f {
  let x = places(p.b, p.shape.size.z, matrix, row, k);
  return vec4f(RIGHT[x.x], RIGHT[x.y], RIGHT[x.z], RIGHT[x.w]);
}

fn finish(index: vec3u, sum: f32) {
  let place = at(p.out, index);
  out[place] = blend(p.shape, sum, out[place]);
}
