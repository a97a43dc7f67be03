// Folds each run of `share` entries into one entry of out, a workgroup per run, in soft float and a fixed order.
// TERM is `single` or `pair`, and FOLD is `add` or `least`. All operands are contiguous.

struct Parameters { out: View, a: View, b: View, start: Stored, count: u32, share: u32 }

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> out: array<Stored>;
@group(0) @binding(2) var<storage, read> a: array<Stored>;
@group(0) @binding(3) var<storage, read> b: array<Stored>;

var<workgroup> folded: array<Real, LANES>;

fn single(k: u32) -> Real { return load(a[p.a.x + k]); }
fn pair(k: u32) -> Real { return mul(single(k), load(b[p.b.x + k])); }

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let run = groupNumber(group);
  if (run * p.share >= p.count) { return; }
  var value = load(p.start);
  for (var k = run * p.share + lane; k < min((run + 1u) * p.share, p.count); k += LANES) { value = FOLD(value, TERM(k)); }
  folded[lane] = value;
  for (var width = LANES / 2u; width > 0u; width /= 2u) {
    workgroupBarrier();
    if (lane < width) { folded[lane] = FOLD(folded[lane], folded[lane + width]); }
  }
  if (lane == 0u) { out[p.out.x + run] = store(folded[0]); }
}
