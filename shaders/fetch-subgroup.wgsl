// Completes tile-product.wgsl: four neighbouring lanes take tiles of one column. Each reads a quarter of the right
// operand and gets the rest from the others. The four share all control flow, so every lane that is asked is active.
// WGSL does not promise that lanes fill subgroups in order, so this variant is used only after it passes a test.

alias Fetched = array<Step, 8>;

const STAGED = EXACT_STEPS;

fn stage(plane: u32, tile: vec2u, step: u32, lane: u32) {}

fn leftStrip(place: u32, count: u32, lane: u32) -> Strip {
  let x = &planes[place];
  return Strip(Rows((*x)[0], (*x)[1], (*x)[2], (*x)[3]), Rows((*x)[4], (*x)[5], (*x)[6], (*x)[7]));
}

fn gathered(mine: Step) -> Rows {
  return Rows(quadBroadcast(mine, 0u), quadBroadcast(mine, 1u), quadBroadcast(mine, 2u), quadBroadcast(mine, 3u));
}

fn rightStrip(place: u32, count: u32, lane: u32) -> Strip {
  return Strip(gathered(planes[place][lane % 4u]), gathered(planes[place][lane % 4u + 4u]));
}

@compute @workgroup_size(LANES)
fn main(
  @builtin(workgroup_id) group: vec3u,
  @builtin(local_invocation_index) lane: u32,
  @builtin(subgroup_invocation_id) subgroupLane: u32,
) {
  let index = unflatten(groupNumber(group) * LANES + lane, vec3u(planeCount(), p.tiles.y, (p.tiles.x + 3u) & ~3u));
  if (index.x >= planeCount()) { return; }
  let tile = vec2u(index.z, interleaved(index.y, p.tiles.y));
  multiplyTile(index.x, tile, stepRange(vec2u(tile.x & ~3u, tile.y), vec2u(tile.x | 3u, tile.y)), subgroupLane);
}
