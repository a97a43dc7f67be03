import { existsSync, readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';

export interface SoftwareAdapter {
  name: 'swiftshader' | 'llvmpipe';
  /** Merge into the environment of a child process, or into `process.env` before a device is opened. */
  env: Record<string, string>;
  /** Tests use `describe.skipIf(!available)`. Always true under CI, so that a missing adapter fails there. */
  available: boolean;
}

const required = process.env.CI === 'true';
const XDG_RUNTIME_DIR = process.env.XDG_RUNTIME_DIR ?? tmpdir();

const swiftShaderDriver = ['/usr/lib/chromium', '/usr/lib64/chromium', '/opt/google/chrome']
  .map((folder) => `${folder}/vk_swiftshader_icd.json`)
  .find((path) => existsSync(path));

function hasLibrary(file: string): boolean {
  if (process.platform !== 'linux') return false;
  const folders = ['/usr/lib64', '/usr/lib', ...readdirSync('/usr/lib').map((name) => `/usr/lib/${name}`)];
  return folders.some((folder) => existsSync(`${folder}/${file}`));
}

/** Hides every adapter: Dawn may use only Vulkan, and Vulkan has no driver. */
export const noAdapterEnv: Record<string, string> = {
  XDG_RUNTIME_DIR,
  SELFREG_DAWN_BACKEND: 'vulkan',
  VK_ICD_FILENAMES: '/dev/null/no-driver.json',
};

export const softwareAdapters: SoftwareAdapter[] = [
  {
    name: 'swiftshader',
    env: { ...noAdapterEnv, VK_ICD_FILENAMES: swiftShaderDriver ?? noAdapterEnv.VK_ICD_FILENAMES },
    available: required || (swiftShaderDriver !== undefined && hasLibrary('libvulkan.so.1')),
  },
  {
    name: 'llvmpipe',
    env: { XDG_RUNTIME_DIR, SELFREG_DAWN_BACKEND: 'opengles', EGL_PLATFORM: 'surfaceless', LIBGL_ALWAYS_SOFTWARE: '1' },
    available: required || ['libEGL.so.1', 'libGLESv2.so.2', 'dri/swrast_dri.so'].every(hasLibrary),
  },
];

for (const { name, available } of softwareAdapters) {
  if (available) continue;
  console.warn(
    `Skipping the tests on ${name}. On Debian, install chromium libvulkan1 libegl1 libgles2 libgl1-mesa-dri.`,
  );
}
