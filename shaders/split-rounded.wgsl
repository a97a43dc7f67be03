// Completes split.wgsl for a plain f32 product. If SCALED, rows are first divided by their powers of two.

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let job = task(groupNumber(group) * LANES + lane);
  if (job.source.x >= p.size.x) { return; }
  var by = 0;
  if (SCALED) { by = -rowPower(job.source); }
  planes[job.source.x * p.paddedRows * p.quads + job.place] = vec4f(
    narrow(shifted(term(job.source, 0u), by)), narrow(shifted(term(job.source, 1u), by)),
    narrow(shifted(term(job.source, 2u), by)), narrow(shifted(term(job.source, 3u), by)));
}
