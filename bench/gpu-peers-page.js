// Runs in Chromium. Each contender makes two resident matrices, and returns a function that multiplies them and
// waits for the first entry of the result.
import * as jax from '@jax-js/jax';
import * as tf from '@tensorflow/tfjs-core';
import '@tensorflow/tfjs-backend-webgpu';
import { findAdapter, openWebGpu } from '../src/backends/webgpu/index.js';

const contenders = {
  async selfreg(n, x, y) {
    const backend = await openWebGpu();
    const [a, b, out] = [0, 1, 2].map(() => backend.allocate(n, n));
    backend.write(a, Float64Array.from(x));
    backend.write(b, Float64Array.from(y));
    await backend.read();
    return async () => {
      backend.multiply(out, a, b, { bits: 24 });
      return (await backend.read(out.flat(0, 1)))[0][0];
    };
  },

  async 'jax-js'(n, x, y) {
    await jax.init('webgpu');
    jax.defaultDevice('webgpu');
    const [a, b] = [x, y].map((values) => jax.numpy.array(values).reshape([n, n]));
    return async () => {
      const out = jax.numpy.matmul(a.ref, b.ref);
      await jax.blockUntilReady(out);
      return (await out.slice(0, 0).data())[0];
    };
  },

  async 'TensorFlow.js'(n, x, y) {
    if (!(await tf.setBackend('webgpu'))) throw new Error('no WebGPU back end');
    const [a, b] = [x, y].map((values) => tf.tensor2d(values, [n, n]));
    return async () => {
      const corner = tf.tidy(() => tf.slice(tf.matMul(a, b), [0, 0], [1, 1]));
      const [value] = await corner.data();
      corner.dispose();
      return value;
    };
  },

  async 'gpu.js'(n, x, y) {
    const gpu = new (GPU.GPU ?? GPU)({ mode: 'gpu' });
    const resident = { output: [n, n], pipeline: true, immutable: true, precision: 'single' };
    const upload = gpu.createKernel(`function (v) { return v[this.thread.y * ${n} + this.thread.x]; }`, resident);
    const sum = `let s = 0; for (let k = 0; k < ${n}; k++) s += a[this.thread.y][k] * b[k][this.thread.x]; return s;`;
    const multiply = gpu.createKernel(`function (a, b) { ${sum} }`, { ...resident, loopMaxIterations: n });
    const corner = gpu.createKernel('function (c) { return c[0][0]; }', { output: [1], precision: 'single' });
    const [a, b] = [upload(x), upload(y)];
    return async () => {
      const out = multiply(a, b);
      const [value] = await corner(out);
      out.delete();
      return value;
    };
  },
};

globalThis.describeAdapter = findAdapter;

/** The milliseconds of each contender's products. They take turns, and the first round only warms up. */
globalThis.race = async (n, repeats) => {
  const [x, y] = [1, 2].map((seed) => Float32Array.from({ length: n * n }, (_, k) => Math.sin(seed + k * k)));
  const expected = x.subarray(0, n).reduce((sum, value, k) => sum + value * y[k * n], 0);
  const products = {};
  const times = {};
  for (const [name, prepare] of Object.entries(contenders)) {
    products[name] = await prepare(n, x, y);
    times[name] = [];
  }
  for (let round = 0; round <= repeats; round++) {
    for (const [name, multiply] of Object.entries(products)) {
      const start = performance.now();
      const value = await multiply();
      if (round > 0) times[name].push(performance.now() - start);
      if (!(Math.abs(value - expected) < 1e-5 * n)) throw new Error(`${name} gave ${value}, not ${expected}`);
    }
  }
  return times;
};
