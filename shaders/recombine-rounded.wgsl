// Completes recombine.wgsl for a plain f32 product, whose one plane holds the sums themselves.

fn collect(place: u32, plane: u32) -> vec4f { return sums[place]; }

fn takeFirst(four: ptr<function, vec4f>) -> Real {
  let first = (*four).x;
  *four = (*four).yzwx;
  return widen(first);
}
