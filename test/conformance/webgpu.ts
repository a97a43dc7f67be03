import { describe } from 'vitest';
import { openWebGpu } from '../../src/backends/webgpu/index.js';
import { type SoftwareAdapter, softwareAdapters } from '../support/adapters.js';
import { conformance } from './suite.js';

/** Dawn reads its environment once, so each adapter is called from a test file of its own. */
export function webGpuConformance(name: SoftwareAdapter['name']) {
  const { env, available } = softwareAdapters.find((adapter) => adapter.name === name) as SoftwareAdapter;
  Object.assign(process.env, env);
  describe.skipIf(!available)(name, () => conformance(() => openWebGpu({})));
}
