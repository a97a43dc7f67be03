// What all kernels of a product out = alpha a bᵀ + beta out know of its shape. No bindings.

struct Shape {
  // The batch, rows and columns of out.
  size: vec3u,
  depth: u32,
  // Triangular operands leave only the terms with row + x ≤ k, column + y ≤ k, k ≤ row + z and k ≤ column + w.
  band: vec4i,
  alpha: vec2u, beta: vec2u,
  // Only entries with column ≤ row + diagonal are wanted.
  diagonal: i32,
}

// The range of k that matters to the entries from `first` to `last`, each a row and a column.
fn termRange(shape: Shape, first: vec2u, last: vec2u) -> vec2u {
  let begin = vec2i(first) + shape.band.xy;
  let end = vec2i(last) + shape.band.zw + 1;
  let wanted = i32(first.y) <= i32(last.x) + shape.diagonal;
  return vec2u(clamp(vec2i(max(begin.x, begin.y), select(0, min(end.x, end.y), wanted)), vec2i(), vec2i(i32(shape.depth))));
}

fn isWanted(shape: Shape, index: vec3u) -> bool {
  return all(index < shape.size) & (i32(index.z) <= i32(index.y) + shape.diagonal);
}

const UNIT = vec2u(0u, 0x3ff00000u);

// With beta = 0 the old value is ignored, whatever it is.
fn blend(shape: Shape, sum: Real, old: Real) -> Real {
  var value = sum;
  if (any(shape.alpha != UNIT)) { value = mul(fromDouble(shape.alpha), sum); }
  if ((shape.beta.y << 1u) != 0u) {
    var kept = old;
    if (any(shape.beta != UNIT)) { kept = mul(fromDouble(shape.beta), kept); }
    value = add(value, kept);
  }
  return value;
}

// Multiplies by the powers of two that were taken from a row and a column. A NaN outranks a zero.
fn rescaled(x: Real, first: Real, second: Real) -> Real {
  return shifted(shifted(x, max(power(first), power(second))), min(power(first), power(second)));
}
