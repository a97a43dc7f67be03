// The least eigenvalue of each small symmetric matrix, from its lower triangle. A workgroup scales one matrix to about 1,
// rounds it to f32 and reflects it to tridiagonal form, a lane to a row. Its order is at most TEAM.

struct Parameters { out: View, a: View, batch: u32, order: u32, pitch: u32 }

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> out: array<Stored>;
@group(0) @binding(2) var<storage, read> matrices: array<Stored>;

// Each lane keeps its row as a column, so that neighbours use neighbouring addresses.
var<workgroup> a: array<array<f32, TEAM>, TEAM>;
var<workgroup> reflector: array<f32, TEAM>;
var<workgroup> image: array<f32, TEAM>;
var<workgroup> below: array<f32, TEAM>;
var<workgroup> largestField: atomic<u32>;

fn tridiagonal(k: u32) -> vec2f { return vec2f(a[k][k], below[k]); }

// Clears column k under its first two entries, by I − u uᵀ on both sides.
fn clearColumn(k: u32, lane: u32) {
  let x = select(0.0, a[k][lane], lane > k);
  let norm = sqrt(total(x * x, lane));
  let head = a[k][k + 1u];
  let pivot = select(norm, -norm, head < 0.0);
  let u = select(0.0, (x + select(0.0, pivot, lane == k + 1u)) / sqrt(norm * (norm + abs(head))), norm > 1e-12);
  reflector[lane] = u;
  if (lane == k + 1u) { below[lane] = norm; }
  workgroupBarrier();
  var w = 0.0;
  for (var j = k + 1u; j < p.order; j++) { w += a[j][lane] * reflector[j]; }
  w -= 0.5 * total(u * w, lane) * u;
  image[lane] = w;
  workgroupBarrier();
  for (var j = k + 1u; (j < p.order) & (lane > k); j++) { a[j][lane] -= u * image[j] + w * reflector[j]; }
}

@compute @workgroup_size(TEAM)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let index = vec3u(groupNumber(group), 0u, 0u);
  if (index.x >= p.batch) { return; }
  let first = at(p.a, index) + lane;
  var top = 0u;
  for (var row = lane; row < p.order; row++) { top = max(top, exponentField(matrices[first + row * p.pitch])); }
  atomicMax(&largestField, top);
  workgroupBarrier();
  top = atomicLoad(&largestField);
  for (var row = lane; (row < p.order) & (top < 0x7ffu); row++) {
    let entry = narrow(shifted(load(matrices[first + row * p.pitch]), 1023 - i32(top)));
    a[row][lane] = entry;
    a[lane][row] = entry;
  }
  workgroupBarrier();
  for (var k = 0u; k + 1u < p.order; k++) { clearColumn(k, lane); }
  workgroupBarrier();
  let root = leastRoot(p.order, p.order, lane);
  if (lane == 0u) { out[at(p.out, index)] = rescaled(root, top); }
}
