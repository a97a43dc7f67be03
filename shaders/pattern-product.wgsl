// A symmetric matrix s that is held as its entries on a pattern, row by row. Full matrices are contiguous.
// `multiply` makes out = s b + beta out with an invocation for each entry, whose sum is carried in soft float and
// rounded once. Neighbouring lanes share a row of s and read along a row of b. `scatter` writes s's entries into out.

struct Parameters { beta: Stored, order: u32, count: u32 }

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> out: array<Stored>;
@group(0) @binding(2) var<storage, read> s: array<Stored>;
@group(0) @binding(3) var<storage, read> starts: array<u32>;
// Each entry's place in a full matrix, transposed: column × order + row.
@group(0) @binding(4) var<storage, read> places: array<u32>;
@group(0) @binding(5) var<storage, read> b: array<Stored>;

@compute @workgroup_size(LANES)
fn multiply(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let place = groupNumber(group) * LANES + lane;
  let row = place / p.order;
  if (row >= p.order) { return; }
  let along = place - row * p.order - row;
  var sum = ZERO;
  if ((p.beta.y << 1u) != 0u) { sum = mul(load(p.beta), load(out[place])); }
  for (var k = starts[row]; k < starts[row + 1u]; k++) { sum = add(sum, mul(load(s[k]), load(b[places[k] + along]))); }
  out[place] = store(sum);
}

@compute @workgroup_size(LANES)
fn scatter(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let k = groupNumber(group) * LANES + lane;
  if (k < p.count) { out[places[k]] = s[k]; }
}
