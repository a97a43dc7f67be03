// Completes tile-product.wgsl: four neighbouring lanes take tiles of one column. Each reads a quarter of the right
// operand and gets the rest from the others. The four share all control flow, so every lane that is asked is active.
// WGSL does not promise that lanes fill subgroups in order, so this variant is used only after it passes a test.

fn stage(plane: u32, tile: vec2u, step: u32, count: u32, lane: u32) {}
fn leftRows(place: u32, first: u32, count: u32, lane: u32) -> Rows { return leftFromMemory(place + first); }

fn rightRows(place: u32, first: u32, count: u32, lane: u32) -> Rows {
  let mine = right[place + first + lane % 4u];
  let leader = lane & ~3u;
  return Rows(
    subgroupShuffle(mine, leader), subgroupShuffle(mine, leader + 1u),
    subgroupShuffle(mine, leader + 2u), subgroupShuffle(mine, leader + 3u));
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
