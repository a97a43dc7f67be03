// The Lanczos recurrence in f32, a workgroup per matrix. The products w = a v are made between its steps.
// Without reorthogonalization Ritz values may repeat, but they stay within the spectrum to rounding (Paige, 1980).
// A matrix's `history` starts as zeros. It holds the count of steps, the result, then alpha and beta for each step.

struct Parameters { v: View, previous: View, w: View, history: View, batch: u32, order: u32 }

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> v: array<f32>;
@group(0) @binding(2) var<storage, read_write> previous: array<f32>;
@group(0) @binding(3) var<storage, read_write> w: array<f32>;
@group(0) @binding(4) var<storage, read_write> history: array<f32>;

fn starts(matrix: u32) -> vec4u {
  let index = vec3u(matrix, 0u, 0u);
  return vec4u(at(p.v, index), at(p.previous, index), at(p.w, index), at(p.history, index));
}

fn noise(k: u32) -> f32 {
  var bits = (k + 1u) * 0x9e3779b9u;
  bits = (bits ^ (bits >> 16u)) * 0x21f0aaadu;
  bits = (bits ^ (bits >> 15u)) * 0x735a2d97u;
  return f32(bits >> 8u) / 8388608.0 - 1.0;
}

@compute @workgroup_size(LANES)
fn begin(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  if (groupNumber(group) >= p.batch) { return; }
  let s = starts(groupNumber(group));
  var share = 0.0;
  for (var k = lane; k < p.order; k += LANES) { share += noise(k) * noise(k); }
  let norm = sqrt(teamSum(share, lane, true));
  for (var k = lane; k < p.order; k += LANES) {
    v[s.x + k] = noise(k) / norm;
    previous[s.y + k] = 0.0;
  }
}

@compute @workgroup_size(LANES)
fn advance(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  if (groupNumber(group) >= p.batch) { return; }
  let s = starts(groupNumber(group));
  let count = u32(history[s.w]);
  let lastBeta = history[s.w + 2u * count + 1u];
  var share = 0.0;
  for (var k = lane; k < p.order; k += LANES) {
    w[s.z + k] -= lastBeta * previous[s.y + k];
    share += w[s.z + k] * v[s.x + k];
  }
  let alpha = teamSum(share, lane, true);
  share = 0.0;
  for (var k = lane; k < p.order; k += LANES) {
    w[s.z + k] -= alpha * v[s.x + k];
    share += w[s.z + k] * w[s.z + k];
  }
  let norm = sqrt(teamSum(share, lane, true));
  // If v is an eigenvector it stays, and later steps repeat its eigenvalue.
  let beta = select(0.0, norm, norm > 1e-6);
  for (var k = lane; (k < p.order) & (beta > 0.0); k += LANES) {
    previous[s.y + k] = v[s.x + k];
    v[s.x + k] = w[s.z + k] / beta;
  }
  storageBarrier();
  if (lane == 0u) {
    history[s.w] = f32(count + 1u);
    history[s.w + 2u * count + 2u] = alpha;
    history[s.w + 2u * count + 3u] = beta;
  }
}

// Whether the tridiagonal matrix minus `shift` is positive definite.
fn isBelowSpectrum(start: u32, shift: f32) -> bool {
  var pivot = 1.0;
  for (var k = 0u; (k < u32(history[start])) & (pivot > 1e-30); k++) {
    let beta = history[start + 2u * k + 1u];
    pivot = history[start + 2u * k + 2u] - shift - beta * beta / pivot;
  }
  return pivot > 1e-30;
}

// Narrows down the least Ritz value 65-fold in each round. Entries are below 2, so eigenvalues are within 2 × order.
@compute @workgroup_size(LANES)
fn finish(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  if (groupNumber(group) >= p.batch) { return; }
  let start = starts(groupNumber(group)).w;
  var low = -2.0 * f32(p.order);
  var width = -2.0 * low;
  for (var round = 0; round < 7; round++) {
    width /= f32(LANES + 1u);
    low += width * teamSum(f32(isBelowSpectrum(start, low + width * f32(lane + 1u))), lane, true);
  }
  storageBarrier();
  if (lane == 0u) { history[start + 1u] = low; }
}
