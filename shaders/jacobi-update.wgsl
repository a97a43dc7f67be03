// Carries the rotations of jacobi.wgsl through a large matrix by products: each SIDE×SIDE tile t becomes left t rightᵀ,
// or left t if there is one side. A workgroup takes a tile, in place. Views count (matrix, tile row, tile column).
// An invocation takes a patch, whose rows are 16 bytes each.
// With two sides, the tiles on the diagonal are left alone: jacobi.wgsl has made them more accurately.

struct Parameters {
  a: View, left: View, right: View, unfinished: View,
  count: vec3u, pitch: u32, sides: u32, diagonal: i32,
  // SIDE again. llvmpipe runs unrolled loops even for invocations that have returned, and cannot unroll up to this.
  side: u32,
}

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> a: array<PatchRow>;
@group(0) @binding(2) var<storage, read> left: array<PatchRow>;
@group(0) @binding(3) var<storage, read> right: array<PatchRow>;
@group(0) @binding(4) var<storage, read> unfinished: array<f32>;

const ACROSS = SIDE / PATCH;

var<workgroup> tile: array<Patch, ACROSS * ACROSS>;
var<workgroup> turn: array<Patch, ACROSS * ACROSS>;

@compute @workgroup_size(ACROSS * ACROSS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let index = unflatten(groupNumber(group), p.count);
  if (index.x >= p.count.x || unfinished[at(p.unfinished, index)] == 0.0) { return; }
  if (p.sides == 2u && i32(index.z) == i32(index.y) + p.diagonal) { return; }
  let row = lane / ACROSS;
  let column = lane % ACROSS;
  let rows = min(vec4u(0u, 1u, 2u, 3u), vec4u(PATCH - 1u)) + row * PATCH;
  let own = (at(p.a, index) + rows * p.pitch) / PATCH + column;
  let l = at(p.left, index) / PATCH + rows * ACROSS + column;
  tile[lane] = patchOf(a[own.x], a[own.y], a[own.z], a[own.w]);
  turn[lane] = patchOf(left[l.x], left[l.y], left[l.z], left[l.w]);
  workgroupBarrier();
  var sum = zeroPatch();
  for (var k = 0u; k < p.side / PATCH; k++) { sum = patchProduct(sum, turn[row * ACROSS + k], tile[k * ACROSS + column]); }
  if (p.sides == 2u) {
    let r = at(p.right, index) / PATCH + rows * ACROSS + column;
    workgroupBarrier();
    tile[lane] = sum;
    turn[lane] = patchTransposed(patchOf(right[r.x], right[r.y], right[r.z], right[r.w]));
    workgroupBarrier();
    sum = zeroPatch();
    for (var k = 0u; k < p.side / PATCH; k++) { sum = patchProduct(sum, tile[row * ACROSS + k], turn[column * ACROSS + k]); }
  }
  a[own.x] = patchRow(sum, 0u);
  a[own.y] = patchRow(sum, 1u);
  if (PATCH == 4u) {
    a[own.z] = patchRow(sum, 2u);
    a[own.w] = patchRow(sum, 3u);
  }
}
