// Planes of f32 terms. No bindings.
// Residues are at most 510 in size, so 64 products and a reduced sum stay below 2^24: exact in any order, fused or not.

alias Packed = vec4f;
alias Step = vec4f;
alias Sums = vec4f;
const QUADS_PER_STEP = 1u;
const EXACT_STEPS = 16u;

fn packed(residues: vec4f) -> Packed { return residues; }
fn inner(sum: f32, a: Step, b: Step) -> f32 { return fma(a.w, b.w, fma(a.z, b.z, fma(a.y, b.y, fma(a.x, b.x, sum)))); }
fn reduced(sums: Sums, value: f32, inverse: f32) -> Sums { return remainder(sums, value, inverse); }
