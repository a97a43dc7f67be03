// out = alpha a bᵀ + beta out with one invocation per entry, for small or skinny shapes.
// In soft float the sum is carried in 64 bits and rounded once.

struct Parameters { out: View, a: View, b: View, shape: Shape }

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> out: array<Stored>;
@group(0) @binding(2) var<storage, read> a: array<Stored>;
@group(0) @binding(3) var<storage, read> b: array<Stored>;

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let index = unflatten(groupNumber(group) * LANES + lane, p.shape.size);
  if (!isWanted(p.shape, index)) { return; }
  let range = termRange(p.shape, index.yz, index.yz);
  let row = at(p.a, vec3u(index.xy, 0u));
  let column = at(p.b, vec3u(index.xz, 0u));
  let strides = vec2u(p.a.w, p.b.w);
  var sum = ZERO;
  for (var k = range.x; k < range.y; k++) {
    sum = add(sum, mul(load(a[row + k * strides.x]), load(b[column + k * strides.y])));
  }
  out[at(p.out, index)] = blend(p.shape, sum, out[at(p.out, index)]);
}
