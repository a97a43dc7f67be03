// Completes tile-product.wgsl: a workgroup takes 8×8 tiles and stages four steps at a time in workgroup memory.
// A tile's eight rows take nine places there, which spreads neighbouring tiles over the memory banks.

alias Fetched = Step;

const STAGED = 4u;

var<workgroup> staged: array<array<array<array<Step, 9>, 8>, STAGED>, 2>;

fn stage(plane: u32, tile: vec2u, step: u32, lane: u32) {
  let origin = origins(plane, tile / 8u * 8u + lane / 8u);
  workgroupBarrier();
  for (var ahead = 0u; ahead < STAGED; ahead++) {
    let here = 8u * (origin + min(step + ahead, p.steps - 1u)) + lane % 8u;
    staged[0][ahead][lane / 8u][lane % 8u] = planes[here.x];
    staged[1][ahead][lane / 8u][lane % 8u] = planes[here.y];
  }
  workgroupBarrier();
}

fn stagedStrip(side: u32, count: u32, tile: u32) -> Strip {
  let x = &staged[side][count][tile];
  return Strip(Rows((*x)[0], (*x)[1], (*x)[2], (*x)[3]), Rows((*x)[4], (*x)[5], (*x)[6], (*x)[7]));
}

fn leftStrip(place: u32, count: u32, lane: u32) -> Strip { return stagedStrip(0u, count, lane / 8u); }
fn rightStrip(place: u32, count: u32, lane: u32) -> Strip { return stagedStrip(1u, count, lane % 8u); }

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let index = unflatten(groupNumber(group), vec3u(planeCount(), (p.tiles + 7u) / 8u));
  if (index.x >= planeCount()) { return; }
  let corner = 8u * index.yz;
  multiplyTile(index.x, corner + vec2u(lane / 8u, lane % 8u), stepRange(corner, corner + 7u), lane);
}
