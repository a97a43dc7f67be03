// Makes matrices of doubles symmetric in place. An invocation on or below the diagonal sets its entry and the one
// opposite to VALUE of the two, so no other invocation touches either.

struct Parameters { a: View, size: vec3u, pitch: u32, factor: Stored }

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> a: array<Stored>;

fn lowerEntry(places: vec2u) -> Stored { return a[places.x]; }
fn scaledSum(places: vec2u) -> Stored { return store(mul(load(p.factor), add(load(a[places.x]), load(a[places.y])))); }

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let index = unflatten(groupNumber(group) * LANES + lane, p.size);
  if (index.x >= p.size.x || index.z > index.y) { return; }
  let places = at(p.a, vec3u(index.x, 0u, 0u)) + index.yz * p.pitch + index.zy;
  let value = VALUE(places);
  a[places.x] = value;
  a[places.y] = value;
}
