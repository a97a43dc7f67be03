// Sums over squads of lanes within a workgroup, in a fixed order so that results repeat. No bindings.

var<workgroup> shares: array<Real, LANES>;

// A squad is the lanes `stride` apart within `extent` neighbours, both powers of two. Its first lane gets the sum.
fn squadSum(share: Real, lane: u32, stride: u32, extent: u32) -> Real {
  var sum = share;
  for (var width = extent / 2u; width >= stride; width /= 2u) {
    // Those that hand over their sums now are never written again, so one barrier a step is enough.
    let rank = lane & (extent - 1u);
    if ((rank >= width) & (rank < 2u * width)) { shares[lane] = sum; }
    workgroupBarrier();
    if (rank < width) { sum = add(sum, shares[lane + width]); }
  }
  return sum;
}
