// Completes tile-product.wgsl: a workgroup takes 8×8 tiles and stages four steps at a time in workgroup memory.
// A tile's eight rows take nine places there, which spreads neighbouring tiles over the memory banks.

const STAGED = 4u;

var<workgroup> stagedLeft: array<Step, STAGED * 72u>;
var<workgroup> stagedRight: array<Step, STAGED * 72u>;

fn stage(plane: u32, tile: vec2u, step: u32, count: u32, lane: u32) {
  if (count % STAGED != 0u) { return; }
  let origin = origins(plane, tile / 8u * 8u + lane / 8u) + lane % 8u;
  workgroupBarrier();
  for (var ahead = 0u; ahead < STAGED; ahead++) {
    let here = origin + 8u * min(step + ahead, p.steps - 1u);
    stagedLeft[ahead * 72u + lane + lane / 8u] = left[here.x];
    stagedRight[ahead * 72u + lane + lane / 8u] = right[here.y];
  }
  workgroupBarrier();
}

fn leftRows(place: u32, first: u32, count: u32, lane: u32) -> Rows {
  let k = count % STAGED * 72u + lane / 8u * 9u + first;
  return Rows(stagedLeft[k], stagedLeft[k + 1u], stagedLeft[k + 2u], stagedLeft[k + 3u]);
}

fn rightRows(place: u32, first: u32, count: u32, lane: u32) -> Rows {
  let k = count % STAGED * 72u + lane % 8u * 9u + first;
  return Rows(stagedRight[k], stagedRight[k + 1u], stagedRight[k + 2u], stagedRight[k + 3u]);
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let index = unflatten(groupNumber(group), vec3u(planeCount(), (p.tiles + 7u) / 8u));
  if (index.x >= planeCount()) { return; }
  let corner = 8u * index.yz;
  multiplyTile(index.x, corner + vec2u(lane / 8u, lane % 8u), stepRange(corner, corner + 7u), lane);
}
