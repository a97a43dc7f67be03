import { webGpuConformance } from './webgpu.js';

webGpuConformance('llvmpipe');
