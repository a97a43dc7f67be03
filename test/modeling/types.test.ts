import { join } from 'node:path';
import { expect, test } from 'vitest';
import { launch, root } from '../support/command.js';

test('the published types take older programs, know shapes and curvature, and refuse what is wrong', async () => {
  const cwd = join(root, 'test/modeling/typed');
  const { code, stdout } = await launch(join(root, 'node_modules/.bin/tsc'), [], { cwd });
  expect([stdout, code]).toEqual(['', 0]);
});
