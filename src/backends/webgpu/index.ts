/** Finds an adapter and opens the WebGPU back end on it. The shaders are loaded only when one is opened. */
import { requestAdapter } from '#platform/gpu';
import { BackendError } from '../../errors.js';
import { isOffered, type Variant, variantName } from './variants.js';
import { ALIGNMENT } from './view.js';
import type { WebGpuBackend } from './webgpu-backend.js';

export interface AdapterSummary {
  description: string;
  /** Whether it is a program on the CPU that plays a GPU. */
  software: boolean;
}

export interface WebGpuOptions {
  /** The caller's own device, which is never destroyed. */
  device?: GPUDevice;
  /** Bytes in a binding, if fewer than the device allows. */
  bindingLimit?: number;
  /** One variant of the product, in place of the fastest. */
  variant?: Variant;
}

/** `isFallbackAdapter` is false for some of these. */
const SOFTWARE = /swiftshader|llvmpipe|lavapipe|softpipe|software|basic[ -]render|\bwarp\b/i;

export function summarize(info: Partial<GPUAdapterInfo> = {}): AdapterSummary {
  const { vendor, architecture, device, description, isFallbackAdapter } = info;
  const model = device || [vendor, architecture].join(' ').trim();
  const text = [model.replace(/-+/g, ' ').trim(), description].filter(Boolean).join(', ') || 'an unnamed adapter';
  return { description: text, software: isFallbackAdapter === true || SOFTWARE.test(`${text} ${architecture}`) };
}

export async function findAdapter(): Promise<AdapterSummary | undefined> {
  try {
    return summarize((await requestAdapter()).info);
  } catch (error) {
    if (error instanceof BackendError) return undefined;
    throw error;
  }
}

/** A device with the largest buffers that the adapter allows, which are far above the defaults. */
export async function requestDevice(): Promise<GPUDevice> {
  const adapter = await requestAdapter();
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  try {
    return await adapter.requestDevice({
      requiredLimits: { maxBufferSize, maxStorageBufferBindingSize },
      requiredFeatures: adapter.features.has('subgroups') ? ['subgroups'] : [],
    });
  } catch (error) {
    throw new BackendError(`the GPU would not open: ${(error as Error).message}`);
  }
}

export async function openWebGpu(options: WebGpuOptions = {}): Promise<WebGpuBackend> {
  const { variant } = options;
  const device = options.device ?? (await requestDevice());
  try {
    if (variant && !isOffered(device, variant))
      throw new BackendError(`this GPU has no ${variantName(variant)} product`);
    const [{ selfTest }, { WebGpuBackend }] = await Promise.all([
      import('./self-test.js'),
      import('./webgpu-backend.js'),
    ]);
    await selfTest(device, variant);
    // Shaders count bytes in 32 bits, and some drivers in 31.
    const limit = Math.min(options.bindingLimit ?? 2 ** 30, device.limits.maxStorageBufferBindingSize);
    return new WebGpuBackend(device, {
      description: summarize(device.adapterInfo).description,
      bindingLimit: limit - (limit % ALIGNMENT),
      ownsDevice: !options.device,
      variant,
    });
  } catch (error) {
    if (!options.device) device.destroy();
    throw error;
  }
}
