import { afterAll, beforeAll } from 'vitest';
import { requestDevice } from '../../src/backends/webgpu/index.js';
import { type SoftwareAdapter, softwareAdapters } from '../support/adapters.js';
import { removeScratch, scratch } from '../support/command.js';

export const adapter = (name: SoftwareAdapter['name']) =>
  softwareAdapters.find((candidate) => candidate.name === name) as SoftwareAdapter;

/** Opens one device for the enclosing suite, so that its pipelines compile once. Tuning is remembered out of the way. */
export function sharedDevice({ env }: SoftwareAdapter) {
  let device: GPUDevice;
  beforeAll(async () => {
    Object.assign(process.env, env);
    device = await requestDevice();
    process.env.XDG_CACHE_HOME = scratch();
  });
  afterAll(() => {
    device?.destroy();
    removeScratch();
  });
  return () => device;
}
