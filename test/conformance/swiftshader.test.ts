import { webGpuConformance } from './webgpu.js';

webGpuConformance('swiftshader');
