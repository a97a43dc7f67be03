// Completes tile-product.wgsl: every invocation reads its own operands and shares nothing.

alias Fetched = Strip;

const STAGED = EXACT_STEPS;

fn stage(plane: u32, tile: vec2u, step: u32, lane: u32) {}
fn leftStrip(place: u32, count: u32, lane: u32) -> Strip { return planes[place]; }
fn rightStrip(place: u32, count: u32, lane: u32) -> Strip { return planes[place]; }

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let index = unflatten(groupNumber(group) * LANES + lane, vec3u(planeCount(), p.tiles.yx));
  if (index.x >= planeCount()) { return; }
  let tile = vec2u(index.z, interleaved(index.y, p.tiles.y));
  multiplyTile(index.x, tile, stepRange(tile, tile), lane);
}
