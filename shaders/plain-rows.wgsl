// Brings right-hand sides into the range of f32: out = a × scales / size, with a workgroup for each row.
// A row's size is a power of two near its largest product, so dividing by it is exact. NaNs stay NaNs.

struct Parameters { out: View, sizes: View, a: View, scales: View, rows: u32, columns: u32 }

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> out: array<f32>;
@group(0) @binding(2) var<storage, read_write> sizes: array<Stored>;
@group(0) @binding(3) var<storage, read> a: array<Stored>;
@group(0) @binding(4) var<storage, read> scales: array<Stored>;

const TEAM = 128u;

var<workgroup> largestField: atomic<i32>;

fn entry(row: u32, k: u32) -> Real { return load(a[at(p.a, vec3u(0u, row, k))]); }
fn scale(k: u32) -> Real { return load(scales[at(p.scales, vec3u(0u, 0u, k))]); }

@compute @workgroup_size(TEAM)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let row = groupNumber(group);
  if (row >= p.rows) { return; }
  var field = 1;
  for (var k = lane; k < p.columns; k += TEAM) { field = max(field, power(entry(row, k)) + power(scale(k)) + 1023); }
  atomicMax(&largestField, min(field, 2046));
  workgroupBarrier();
  let size = atomicLoad(&largestField) - 1023;
  if (lane == 0u) { sizes[at(p.sizes, vec3u(0u, row, 0u))] = store(shifted(ONE, size)); }
  for (var k = lane; k < p.columns; k += TEAM) {
    out[at(p.out, vec3u(0u, row, k))] = narrow(shifted(mul(entry(row, k), scale(k)), -size));
  }
}
