// npm test: installs what is missing, builds, lints, type-checks and tests. Arguments go to vitest.
import { installSystemPackages } from './system-packages.mjs';
import { build, installPackages, runTool } from './tools.mjs';

installPackages();
if (!installSystemPackages() && process.env.CI === 'true') {
  console.error('Under CI=true no test may be skipped for want of these.');
  process.exit(1);
}
build();
runTool('@biomejs/biome', 'biome', ['ci', '--error-on-warnings']);
runTool('typescript', 'tsc', []);
runTool('vitest', 'vitest', ['run', ...process.argv.slice(2)]);
