// Only the listed entries of out = aᵀ b, in soft float with the sum carried in 64 bits.
// All three are contiguous batches of square matrices, and `positions` counts entries from the start of the batch.
// A workgroup takes `across` positions in neighbouring lanes, and the lanes that are `across` apart share a sum.

struct Parameters { out: View, a: View, b: View, order: u32, count: u32, across: u32 }

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> out: array<Stored>;
@group(0) @binding(2) var<storage, read> a: array<Stored>;
@group(0) @binding(3) var<storage, read> b: array<Stored>;
@group(0) @binding(4) var<storage, read> positions: array<u32>;

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let number = groupNumber(group) * p.across + lane % p.across;
  let works = number < p.count;
  let index = unflatten(positions[min(number, p.count - 1u)], vec3u(p.order));
  var sum = ZERO;
  for (var k = lane / p.across; works & (k < p.order); k += LANES / p.across) {
    sum = add(sum, mul(load(a[at(p.a, vec3u(index.x, k, index.y))]), load(b[at(p.b, vec3u(index.x, k, index.z))])));
  }
  sum = squadSum(sum, lane, p.across, LANES);
  if (works & (lane < p.across)) { out[at(p.out, index)] = store(sum); }
}
