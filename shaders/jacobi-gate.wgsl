// Writes the arguments of an indirect dispatch, which launches nothing once no matrix is unfinished. One invocation.

struct Parameters { unfinished: View, groups: vec2u, batch: u32 }

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read> unfinished: array<f32>;
@group(0) @binding(2) var<storage, read_write> gate: vec4u;

@compute @workgroup_size(1)
fn main() {
  var isOpen = false;
  for (var k = 0u; k < p.batch; k++) { isOpen |= unfinished[p.unfinished.x + k] != 0.0; }
  gate = vec4u(p.groups, u32(isOpen), 0u);
}
