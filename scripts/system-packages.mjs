import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { TO_STDERR } from './tools.mjs';

/** Chromium, which brings SwiftShader; Mesa's llvmpipe; OpenBLAS; ScaLAPACK on Open MPI; and CSDP, against which selfreg-csdp is tested. */
const PACKAGES = [
  'chromium',
  'libvulkan1',
  'libegl1',
  'libgles2',
  'libgl1-mesa-dri',
  'libopenblas0-pthread',
  'libscalapack-openmpi2.2',
  'openmpi-bin',
  'coinor-csdp',
];

const isInstalled = (name) => spawnSync('dpkg', ['--status', name]).stdout?.includes('ok installed');

const apt = (...args) =>
  spawnSync('apt-get', ['-qq', '-o', 'DPkg::Lock::Timeout=120', ...args], {
    ...TO_STDERR,
    env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
  }).status === 0;

/** Installs what the tests need where it may, and otherwise says what is missing. Returns whether all is there. */
export function installSystemPackages() {
  const missing = PACKAGES.filter((name) => !isInstalled(name));
  if (!missing.length) return true;
  if (existsSync('/etc/debian_version') && process.getuid?.() === 0) {
    console.error(`Installing ${missing.join(', ')}...`);
    apt('update');
    if (apt('install', '--yes', '--no-install-recommends', ...missing)) return true;
  }
  console.error(
    'Some tests need software GPU adapters, Chromium, OpenBLAS, MPI or CSDP, and are skipped without them.',
  );
  console.error(`On Debian: sudo apt-get install --no-install-recommends ${missing.join(' ')}`);
  return false;
}
