// Carries the rotations of jacobi.wgsl through a large matrix by products: each SIDE×SIDE tile t becomes left t rightᵀ,
// or left t if there is one side. A workgroup takes a tile, in place. Views count (matrix, tile row, tile column).
// With two sides, the tiles on the diagonal are left alone: jacobi.wgsl has made them more accurately.

struct Parameters { a: View, left: View, right: View, unfinished: View, count: vec3u, pitch: u32, sides: u32, diagonal: i32 }

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> a: array<Stored>;
@group(0) @binding(2) var<storage, read> left: array<Stored>;
@group(0) @binding(3) var<storage, read> right: array<Stored>;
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
  let place = at(p.a, index) + (row * p.pitch + column) * PATCH;
  let within = (row * SIDE + column) * PATCH;
  var mine: Patch;
  var factor: Patch;
  for (var k = 0u; k < PATCH * PATCH; k++) {
    setPatchEntry(&mine, k / PATCH, k % PATCH, load(a[place + k / PATCH * p.pitch + k % PATCH]));
    setPatchEntry(&factor, k / PATCH, k % PATCH, load(left[at(p.left, index) + within + k / PATCH * SIDE + k % PATCH]));
  }
  tile[lane] = mine;
  turn[lane] = factor;
  workgroupBarrier();
  mine = zeroPatch();
  for (var k = 0u; k < ACROSS; k++) { mine = patchProduct(mine, turn[row * ACROSS + k], tile[k * ACROSS + column]); }
  if (p.sides == 2u) {
    for (var k = 0u; k < PATCH * PATCH; k++) {
      setPatchEntry(&factor, k / PATCH, k % PATCH, load(right[at(p.right, index) + within + k / PATCH * SIDE + k % PATCH]));
    }
    workgroupBarrier();
    tile[lane] = mine;
    turn[lane] = patchTransposed(factor);
    workgroupBarrier();
    mine = zeroPatch();
    for (var k = 0u; k < ACROSS; k++) { mine = patchProduct(mine, tile[row * ACROSS + k], turn[column * ACROSS + k]); }
  }
  for (var k = 0u; k < PATCH * PATCH; k++) {
    a[place + k / PATCH * p.pitch + k % PATCH] = store(patchEntry(&mine, k / PATCH, k % PATCH));
  }
}
