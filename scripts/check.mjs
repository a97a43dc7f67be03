// npm run check: the quick loop. It lints, type-checks and runs the tests that need only Node. Arguments go to vitest.
import { installPackages, run, runTool, TO_STDERR } from './tools.mjs';

installPackages();
run(process.execPath, ['scripts/build.mjs', 'shaders', 'kernels'], TO_STDERR);
runTool('@biomejs/biome', 'biome', ['ci', '--error-on-warnings']);
runTool('typescript', 'tsc', []);
runTool('vitest', 'vitest', ['run', '--config', 'vitest.quick.config.ts', ...process.argv.slice(2)]);
