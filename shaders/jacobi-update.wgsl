// Carries the rotations of jacobi.wgsl through large matrices by products, in place. Views count (matrix, tile row,
// tile column), and a workgroup takes one place: its SIDE×SIDE tile of v becomes left v, and below the diagonal its tile
// of a becomes left a rightᵀ. jacobi.wgsl has made the tiles on the diagonal, and those above it are never read.
// An invocation takes a patch, whose rows are 16 bytes each.

struct Parameters {
  a: View, v: View, left: View, right: View, unfinished: View,
  count: vec3u, pitch: u32, diagonal: i32,
  // SIDE again. llvmpipe runs unrolled loops even for invocations that have returned, and cannot unroll up to this.
  side: u32,
}

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> a: array<PatchRow>;
@group(0) @binding(2) var<storage, read_write> v: array<PatchRow>;
@group(0) @binding(3) var<storage, read> left: array<PatchRow>;
@group(0) @binding(4) var<storage, read> right: array<PatchRow>;
@group(0) @binding(5) var<storage, read> unfinished: array<f32>;

const ACROSS = SIDE / PATCH;

var<workgroup> first: array<Patch, ACROSS * ACROSS>;
var<workgroup> second: array<Patch, ACROSS * ACROSS>;

// The places of the rows of this lane's patch, in a tile that begins at `start`.
fn places(start: u32, pitch: u32, lane: u32) -> vec4u {
  let rows = min(vec4u(0u, 1u, 2u, 3u), vec4u(PATCH - 1u)) + lane / ACROSS * PATCH;
  return (start + rows * pitch) / PATCH + lane % ACROSS;
}

// This lane's patch of first × second, where the patches of a column of `second` lie `steps.x` apart.
fn product(lane: u32, steps: vec2u) -> Patch {
  workgroupBarrier();
  let row = lane - lane % ACROSS;
  let column = lane % ACROSS * steps.y;
  var sum = zeroPatch();
  for (var k = 0u; k < p.side / PATCH; k++) { sum = patchProduct(sum, first[row + k], second[k * steps.x + column]); }
  workgroupBarrier();
  return sum;
}

@compute @workgroup_size(ACROSS * ACROSS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let index = unflatten(groupNumber(group), p.count);
  if (index.x >= p.count.x || unfinished[at(p.unfinished, index)] == 0.0) { return; }
  var k = places(at(p.left, index), SIDE, lane);
  first[lane] = patchOf(left[k.x], left[k.y], left[k.z], left[k.w]);
  k = places(at(p.v, index), p.pitch, lane);
  second[lane] = patchOf(v[k.x], v[k.y], v[k.z], v[k.w]);
  var sum = product(lane, vec2u(ACROSS, 1u));
  for (var row = 0u; row < PATCH; row++) { v[k[row]] = patchRow(sum, row); }
  if (i32(index.z) >= i32(index.y) + p.diagonal) { return; }

  k = places(at(p.a, index), p.pitch, lane);
  second[lane] = patchOf(a[k.x], a[k.y], a[k.z], a[k.w]);
  sum = product(lane, vec2u(ACROSS, 1u));
  let r = places(at(p.right, index), SIDE, lane);
  first[lane] = sum;
  second[lane] = patchTransposed(patchOf(right[r.x], right[r.y], right[r.z], right[r.w]));
  sum = product(lane, vec2u(1u, ACROSS));
  for (var row = 0u; row < PATCH; row++) { a[k[row]] = patchRow(sum, row); }
}
