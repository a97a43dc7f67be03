// Begins every shader: how invocations are numbered and how operands are addressed.
// Binding 0 of every shader is its `Parameters`, which start with one `View` for each strided operand.

// The position of entry (0, 0, 0), then the strides of batch, row and column. Negative strides wrap around.
alias View = vec4u;

const LANES = 64u;

fn at(view: View, index: vec3u) -> u32 {
  return view.x + view.y * index.x + view.z * index.y + view.w * index.z;
}

// Workgroups are launched in rows of 1,024, since one dimension holds only 65,535. A long dispatch is launched in
// slices, so a kernel must take its place from this number alone. kernel.ts puts `firstGroup` into its `Parameters`.
fn groupNumber(group: vec3u) -> u32 {
  return p.firstGroup + group.y * 1024u + group.x;
}

// The index of entry `number` in a box. Past the end, its first component is size.x or more.
fn unflatten(number: u32, size: vec3u) -> vec3u {
  let row = number / size.z;
  let matrix = row / size.y;
  return vec3u(matrix, row - matrix * size.y, number - row * size.z);
}
