// npm start: gets a fresh clone ready, then runs the command, by default on a bundled max-cut relaxation.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, installPackages, root } from './tools.mjs';

installPackages();
build();

if (process.argv.length === 2) process.argv.push('solve', join(root, 'examples', 'maxcut.dat-s'));
// npm moves to the project's root, but the user's paths are relative to where they typed.
process.chdir(process.env.INIT_CWD ?? '.');
await import(pathToFileURL(join(root, 'dist', 'cli.js')).href);
