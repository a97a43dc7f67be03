// Between square matrices and their packed lower triangles, an invocation for each entry of a square, in soft float.
// Both operands count (block, position, slot), and entry (r, c) is at r × order + c or at r (r + 1) / 2 + c.

struct Parameters { out: View, x: View, size: vec3u, order: u32 }

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> out: array<Stored>;
@group(0) @binding(2) var<storage, read> x: array<Stored>;

fn packedIndex(index: vec3u) -> vec3u {
  let place = vec2u(index.y / p.order, index.y % p.order);
  let row = max(place.x, place.y);
  return vec3u(index.x, row * (row + 1u) / 2u + min(place.x, place.y), index.z);
}

// out is symmetric, and x is its triangle. With ADDS it keeps what it held.
@compute @workgroup_size(LANES)
fn unfold(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let index = unflatten(groupNumber(group) * LANES + lane, p.size);
  if (index.x >= p.size.x) { return; }
  var value = x[at(p.x, packedIndex(index))];
  if (ADDS) { value = store(add(load(value), load(out[at(p.out, index)]))); }
  out[at(p.out, index)] = value;
}

// out gets the sums of mirrored entries of x, and its diagonal: what the triangle of a symmetric matrix meets in a trace.
@compute @workgroup_size(LANES)
fn fold(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let index = unflatten(groupNumber(group) * LANES + lane, p.size.xzy).xzy;
  let row = index.y / p.order;
  let column = index.y % p.order;
  if ((index.x >= p.size.x) | (column > row)) { return; }
  let mirror = select(load(x[at(p.x, vec3u(index.x, column * p.order + row, index.z))]), ZERO, row == column);
  out[at(p.out, packedIndex(index))] = store(add(load(x[at(p.x, index)]), mirror));
}
