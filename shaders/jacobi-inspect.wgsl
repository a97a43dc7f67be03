// Marks a matrix as unfinished if an entry off its diagonal reaches 2^SIGNIFICANT, so that the host never has to ask.
// One invocation per entry. All that write, write the same value.

struct Parameters { unfinished: View, a: View, size: vec3u, diagonal: i32 }

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> unfinished: array<f32>;
@group(0) @binding(2) var<storage, read> a: array<Stored>;

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let index = unflatten(groupNumber(group) * LANES + lane, p.size);
  if (index.x >= p.size.x || i32(index.z) >= i32(index.y) + p.diagonal) { return; }
  if (power(load(a[at(p.a, index)])) >= SIGNIFICANT) { unfinished[at(p.unfinished, index)] = 1.0; }
}
