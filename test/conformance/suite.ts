/** One suite for every back end: each operation and option of `Backend`, against double-double. */
import { afterAll, afterEach, beforeAll } from 'vitest';
import type { Backend } from '../../src/backends/backend.js';
import { entrySuite, storageSuite } from './entries.js';
import { factorSuite, failureSuite } from './factors.js';
import type { Subject } from './harness.js';
import { exteriorSuite, lorentzSuite } from './lorentz.js';
import { manyPiecesSuite, mapSuite } from './maps.js';
import { productSuite } from './products.js';
import { sparseBlockSuite } from './sparse-block.js';
import { spectrumSuite } from './spectra.js';
import { triangleSuite } from './triangle.js';

/** The parts that need no reference, and so apply to the reference too. */
export const CONTRACTS = [storageSuite, failureSuite, exteriorSuite];
const EVERYTHING = [...CONTRACTS, entrySuite, productSuite, factorSuite, spectrumSuite, mapSuite, lorentzSuite];
export const CPU_SUITES = [...EVERYTHING, manyPiecesSuite, sparseBlockSuite, triangleSuite];

export function conformance(open: () => Promise<Backend>, suites: ((subject: Subject) => void)[] = EVERYTHING) {
  let backend: Backend;
  beforeAll(async () => {
    backend = await open();
  });
  afterEach(() => backend.release());
  afterAll(() => backend?.close());
  for (const suite of suites) suite(() => backend);
}
