// Completes tile-product.wgsl: every invocation reads its own operands and shares nothing.

fn stage(plane: u32, tile: vec2u, step: u32, count: u32, lane: u32) {}
fn leftRows(place: u32, first: u32, count: u32, lane: u32) -> Rows { return leftFromMemory(place + first); }
fn rightRows(place: u32, first: u32, count: u32, lane: u32) -> Rows { return rightFromMemory(place + first); }

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let index = unflatten(groupNumber(group) * LANES + lane, vec3u(planeCount(), p.tiles.yx));
  if (index.x >= planeCount()) { return; }
  let tile = vec2u(index.z, interleaved(index.y, p.tiles.y));
  multiplyTile(index.x, tile, stepRange(tile, tile), lane);
}
