// Replaces each row x of b by the solution of l x = b, for lower triangular l of order at most LEAF.
// This is true substitution, not a product with an inverse, so it is backward stable however ill conditioned l is.

struct Parameters { b: View, l: View, size: vec3u }

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> b: array<Stored>;
@group(0) @binding(2) var<storage, read> l: array<Stored>;

fn coefficient(matrix: u32, row: u32, column: u32) -> Real { return load(l[at(p.l, vec3u(matrix, row, column))]); }

// For many right-hand sides: an invocation takes two, which share their reads of l.
@compute @workgroup_size(LANES)
fn many(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let pair = unflatten(groupNumber(group) * LANES + lane, vec3u(p.size.x, (p.size.y + 1u) / 2u, 1u));
  if (pair.x >= p.size.x) { return; }
  let first = at(p.b, vec3u(pair.x, 2u * pair.y, 0u));
  let second = at(p.b, vec3u(pair.x, min(2u * pair.y + 1u, p.size.y - 1u), 0u));
  let stride = p.b.w;
  for (var j = 0u; j < p.size.z; j++) {
    var x = load(b[first + j * stride]);
    var y = load(b[second + j * stride]);
    for (var k = 0u; k < j; k++) {
      let factor = neg(coefficient(pair.x, j, k));
      x = add(x, mul(factor, load(b[first + k * stride])));
      y = add(y, mul(factor, load(b[second + k * stride])));
    }
    let inverse = reciprocal(coefficient(pair.x, j, j));
    b[first + j * stride] = store(mul(x, inverse));
    b[second + j * stride] = store(mul(y, inverse));
  }
}

var<workgroup> solved: array<Stored, LEAF>;

// For few right-hand sides: a workgroup takes one, with an invocation per unknown.
@compute @workgroup_size(LEAF)
fn few(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let side = unflatten(groupNumber(group), vec3u(p.size.xy, 1u));
  if (side.x >= p.size.x) { return; }
  let j = min(lane, p.size.z - 1u);
  let place = at(p.b, vec3u(side.xy, j));
  let inverse = reciprocal(coefficient(side.x, j, j));
  var rest = load(b[place]);
  for (var k = 0u; k < p.size.z; k++) {
    if (lane == k) { solved[k] = store(mul(rest, inverse)); }
    workgroupBarrier();
    if (j > k) { rest = sub(rest, mul(coefficient(side.x, j, k), load(solved[k]))); }
  }
  if (lane == j) { b[place] = solved[j]; }
}
