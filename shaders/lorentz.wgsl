// The algebra of second-order cones, in soft float. Sums are carried in 64 bits, which spares u₀² − ‖ū‖² the worst of
// its cancellation. A cone is (first coordinate, size, number). The first `largeCones` cones get a workgroup each, and
// the rest an invocation each. Operands are contiguous: vectors of cones, but for eigenvalues (two for each cone)
// and ratios (one for each). Every entry point says what it takes them for.

struct Parameters { out: View, second: View, third: View, perCone: View, a: View, b: View, c: View, largeCones: u32, cones: u32 }

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> out: array<Stored>;
@group(0) @binding(2) var<storage, read_write> second: array<Stored>;
@group(0) @binding(3) var<storage, read_write> third: array<Stored>;
@group(0) @binding(4) var<storage, read_write> perCone: array<Stored>;
@group(0) @binding(5) var<storage, read> inputA: array<Stored>;
@group(0) @binding(6) var<storage, read> inputB: array<Stored>;
@group(0) @binding(7) var<storage, read> inputC: array<Stored>;
@group(0) @binding(8) var<storage, read> cones: array<vec4u>;

const ROOT_HALF = Real(0xf9de6484u, 0xb504f333u, 0xffffffffu, 0u);

// This invocation takes the coordinates from `first` to `end` by `stride`. The one that `leads` also takes the head.
struct Share { head: u32, first: u32, end: u32, stride: u32, number: u32, leads: bool }

fn isTeam(group: vec3u) -> bool { return groupNumber(group) < p.largeCones; }

fn share(group: vec3u, lane: u32) -> Share {
  let team = isTeam(group);
  let task = select(p.largeCones + (groupNumber(group) - p.largeCones) * LANES + lane, groupNumber(group), team);
  let cone = cones[min(task, p.cones - 1u)];
  let rank = select(0u, lane, team);
  let end = select(0u, cone.x + cone.y, task < p.cones);
  return Share(cone.x, cone.x + 1u + rank, end, select(1u, LANES, team), cone.z, (rank == 0u) & (task < p.cones));
}

fn a(k: u32) -> Real { return load(inputA[p.a.x + k]); }
fn b(k: u32) -> Real { return load(inputB[p.b.x + k]); }
fn c(k: u32) -> Real { return load(inputC[p.c.x + k]); }

struct TailProducts { aa: Real, ab: Real, bb: Real }

fn tailProducts(s: Share, lane: u32, team: bool) -> TailProducts {
  var t = TailProducts(ZERO, ZERO, ZERO);
  for (var k = s.first; k < s.end; k += s.stride) {
    let x = a(k);
    let y = b(k);
    t = TailProducts(add(t.aa, mul(x, x)), add(t.ab, mul(x, y)), add(t.bb, mul(y, y)));
  }
  return TailProducts(teamSum(t.aa, lane, team), teamSum(t.ab, lane, team), teamSum(t.bb, lane, team));
}

fn tailSquare(s: Share, lane: u32, team: bool) -> Real {
  var sum = ZERO;
  for (var k = s.first; k < s.end; k += s.stride) { sum = add(sum, mul(a(k), a(k))); }
  return teamSum(sum, lane, team);
}

// 1/√(uᵀJu), or NaN unless u is interior.
fn inverseSize(head: Real, tail: Real) -> Real {
  return select(NAN, inverseRoot(sub(mul(head, head), tail)), isPositive(head));
}

// From x = a and s = b: out is the root, second its square w, third is v, and perCone gets the eigenvalues.
// With x and s scaled to determinant 1 and γ² = (1 + xᵀs)/2, the scaling point of Nesterov and Todd is (x + Js)/2γ.
@compute @workgroup_size(LANES)
fn balance(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let s = share(group, lane);
  let t = tailProducts(s, lane, isTeam(group));
  let xUnit = inverseSize(a(s.head), t.aa);
  let sUnit = inverseSize(b(s.head), t.bb);
  let x0 = mul(a(s.head), xUnit);
  let s0 = mul(b(s.head), sUnit);
  let gammaSquared = shifted(add(ONE, sumOfProducts(x0, s0, t.ab, mul(xUnit, sUnit))), -1);
  let halfOverGamma = shifted(inverseRoot(gammaSquared), -1);
  let gamma = shifted(mul(gammaSquared, halfOverGamma), 1);
  let vSize = inverseRoot(mul(xUnit, sUnit));
  let wSize = mul(vSize, sUnit);
  let w0 = mul(mul(add(x0, s0), halfOverGamma), wSize);
  let overRoot = inverseRoot(shifted(add(w0, wSize), 1));
  let wFactor = mul(wSize, halfOverGamma);
  let vFactor = div(vSize, add(add(x0, s0), shifted(gamma, 1)));
  let vFromX = mul(vFactor, add(gamma, s0));
  let vFromS = mul(vFactor, add(gamma, x0));
  var tail = ZERO;
  for (var k = s.first; k < s.end; k += s.stride) {
    let xk = mul(a(k), xUnit);
    let sk = mul(b(k), sUnit);
    let w = mul(wFactor, sub(xk, sk));
    let v = sumOfProducts(vFromX, xk, vFromS, sk);
    out[p.out.x + k] = store(mul(w, overRoot));
    second[p.second.x + k] = store(w);
    third[p.third.x + k] = store(v);
    tail = add(tail, mul(v, v));
  }
  let v0 = mul(vSize, gamma);
  let greater = add(v0, root(teamSum(tail, lane, isTeam(group))));
  if (!s.leads) { return; }
  out[p.out.x + s.head] = store(mul(add(w0, wSize), overRoot));
  second[p.second.x + s.head] = store(w0);
  third[p.third.x + s.head] = store(v0);
  perCone[p.perCone.x + 2u * s.number] = store(mul(greater, ROOT_HALF));
  perCone[p.perCone.x + 2u * s.number + 1u] = store(mul(div(mul(vSize, vSize), greater), ROOT_HALF));
}

// out = Q(a) b.
@compute @workgroup_size(LANES)
fn quadratic(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let s = share(group, lane);
  let t = tailProducts(s, lane, isTeam(group));
  let twice = shifted(add(mul(a(s.head), b(s.head)), t.ab), 1);
  let determinant = sub(mul(a(s.head), a(s.head)), t.aa);
  for (var k = s.first; k < s.end; k += s.stride) { out[p.out.x + k] = store(sumOfProducts(twice, a(k), determinant, b(k))); }
  if (s.leads) { out[p.out.x + s.head] = store(sumOfProducts(twice, a(s.head), neg(determinant), b(s.head))); }
}

// out = the diagonal of −(aᵀJa) J, the part of Q(a) that is not of rank one.
@compute @workgroup_size(LANES)
fn diagonal(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let s = share(group, lane);
  let determinant = sub(mul(a(s.head), a(s.head)), tailSquare(s, lane, isTeam(group)));
  for (var k = s.first; k < s.end; k += s.stride) { out[p.out.x + k] = store(determinant); }
  if (s.leads) { out[p.out.x + s.head] = store(neg(determinant)); }
}

// out gets the eigenvectors of a and the eigenvalues in perCone.
@compute @workgroup_size(LANES)
fn compose(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let s = share(group, lane);
  let tail = tailSquare(s, lane, isTeam(group));
  let greater = mul(load(perCone[p.perCone.x + 2u * s.number]), ROOT_HALF);
  let lesser = mul(load(perCone[p.perCone.x + 2u * s.number + 1u]), ROOT_HALF);
  let radius = sub(greater, lesser);
  let unit = inverseRoot(tail);
  for (var k = s.first; k < s.end; k += s.stride) {
    let direction = select(mul(a(k), unit), select(ZERO, ONE, k == s.head + 1u), isZero(tail));
    out[p.out.x + k] = store(mul(radius, direction));
  }
  if (s.leads) { out[p.out.x + s.head] = store(add(greater, lesser)); }
}

// Solves a∘out = b∘c.
@compute @workgroup_size(LANES)
fn divideProduct(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let s = share(group, lane);
  let a0 = a(s.head);
  let b0 = b(s.head);
  let c0 = c(s.head);
  var mixed = ZERO;
  for (var k = s.first; k < s.end; k += s.stride) {
    mixed = add(mixed, sumOfProducts(a0, mul(b(k), c(k)), neg(a(k)), sumOfProducts(b0, c(k), c0, b(k))));
  }
  let determinant = sub(mul(a0, a0), tailSquare(s, lane, isTeam(group)));
  let head = div(add(mul(a0, mul(b0, c0)), teamSum(mixed, lane, isTeam(group))), determinant);
  let inverse = reciprocal(a0);
  for (var k = s.first; k < s.end; k += s.stride) {
    out[p.out.x + k] = store(mul(sub(sumOfProducts(b0, c(k), c0, b(k)), mul(head, a(k))), inverse));
  }
  if (s.leads) { out[p.out.x + s.head] = store(head); }
}

// perCone gets the greatest t with b − t a in the cone, read off after the boost that takes a to the axis.
@compute @workgroup_size(LANES)
fn leastRatio(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let s = share(group, lane);
  let t = tailProducts(s, lane, isTeam(group));
  let unit = inverseSize(a(s.head), t.aa);
  let head = mul(sub(mul(a(s.head), b(s.head)), t.ab), unit);
  let pull = mul(div(add(head, b(s.head)), add(mul(a(s.head), unit), ONE)), unit);
  var tail = ZERO;
  for (var k = s.first; k < s.end; k += s.stride) {
    let boosted = sub(b(k), mul(pull, a(k)));
    tail = add(tail, mul(boosted, boosted));
  }
  let ratio = mul(sub(head, root(teamSum(tail, lane, isTeam(group)))), unit);
  if (s.leads) { perCone[p.perCone.x + s.number] = store(ratio); }
}
