// Completes plain-product.wgsl for doubles that split.wgsl has scaled and rounded to f32. The scales are put back in
// soft float. `Out` is f32 or `Stored`, converted by `encode` and `decode`.

struct Parameters {
  out: View, shape: Shape,
  // For a and for b: the strips that a plane holds, and where the planes and the scales begin.
  held: vec2u, firstPlanes: vec2u, firstScales: vec2u,
  steps: u32,
}

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> out: array<Out>;
@group(0) @binding(2) var<storage, read> scales: array<Stored>;
// Four terms of four rows.
@group(0) @binding(3) var<storage, read> planes: array<array<vec4f, 4>>;

fn liesAlongTerms() -> vec2<bool> { return vec2(true); }

// The first four terms of four rows. The next four are two places on.
fn firstSquare(side: u32, matrix: u32, row: u32) -> u32 {
  let strip = matrix * p.held[side] + min(row / 8u, p.held[side] - 1u);
  return p.firstPlanes[side] / 4u + 2u * strip * p.steps + row / 4u % 2u;
}

fn terms(side: u32, matrix: u32, row: u32, k: u32) -> vec4f {
  let x = &planes[firstSquare(side, matrix, row) + k / 4u * 2u];
  let term = k % 4u;
  return vec4f((*x)[0][term], (*x)[1][term], (*x)[2][term], (*x)[3][term]);
}

fn leftTerms(matrix: u32, row: u32, k: u32) -> vec4f { return terms(0u, matrix, row, k); }
fn rightTerms(matrix: u32, row: u32, k: u32) -> vec4f { return terms(1u, matrix, row, k); }

fn finish(index: vec3u, sum: f32) {
  let rows = p.firstScales + 8u * p.held * index.x + index.yz;
  let place = at(p.out, index);
  out[place] = encode(blend(p.shape, rescaled(widen(sum), load(scales[rows.x]), load(scales[rows.y])), decode(out[place])));
}
