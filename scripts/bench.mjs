// npm run bench: builds what is missing, then hands its arguments to bench/run.ts.
import { build, installPackages, runTool } from './tools.mjs';

installPackages();
build();
runTool('tsx', 'tsx', ['bench/run.ts', ...process.argv.slice(2)]);
