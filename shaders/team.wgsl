// Sums over a workgroup, in a fixed order so that results repeat. No bindings.

var<workgroup> shares: array<Real, LANES>;

// Every lane gets the sum of all shares. A lane that works alone keeps its own.
fn teamSum(share: Real, lane: u32, together: bool) -> Real {
  if (!together) { return share; }
  workgroupBarrier();
  shares[lane] = share;
  for (var width = LANES / 2u; width > 0u; width /= 2u) {
    workgroupBarrier();
    if (lane < width) { shares[lane] = add(shares[lane], shares[lane + width]); }
  }
  workgroupBarrier();
  return shares[0];
}
