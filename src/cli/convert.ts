import { type Command, Option } from 'commander';
import { writeBinaryProblem } from '../formats/binary/documents.js';
import { serialize } from '../formats/write.js';
import { blaming, FileError } from './failure.js';
import { checkOutputs, extensionOf, readProblem, writeOutput } from './files.js';
import { relaxIntegersFlag } from './flags.js';
import { log } from './terminal.js';

type Target = Parameters<typeof serialize>[1] | 'binary';

const TARGETS = new Map<string, Target>([
  ['dat-s', 'sdpa'],
  ['sdpa', 'sdpa'],
  ['cbf', 'cbf'],
  ['json', 'json'],
  ['selfreg', 'binary'],
]);

export function registerConvert(program: Command): void {
  program
    .command('convert')
    .summary('write a problem in another format')
    .description('Write a problem as SDPA, CBF, JSON or binary. What the target cannot hold is said on standard error.')
    .argument('<in>', 'any format that solve reads')
    .argument('<out>', '.dat-s, .cbf, .json or .selfreg, with .gz to compress; or - for standard output')
    .addOption(
      new Option('--to <format>', 'the format, whatever the extension').choices(['sdpa', 'cbf', 'json', 'binary']),
    )
    .addOption(relaxIntegersFlag())
    .action(run);
}

async function run(input: string, output: string, flags: { to?: Target; relaxIntegers?: boolean }): Promise<void> {
  const target = flags.to ?? TARGETS.get(extensionOf(output));
  if (!target) {
    throw new FileError(
      output === '-' ? '<stdout>' : output,
      'name a .dat-s, .cbf, .json or .selfreg file, or give --to',
    );
  }
  if (output !== '-') checkOutputs([output], [input]);
  const { problem } = await readProblem(input, { relaxIntegers: flags.relaxIntegers, onMessage: log });
  await blaming(input, async () => {
    const pieces = target === 'binary' ? writeBinaryProblem(problem) : serialize(problem, target, log);
    if (output !== '-') return writeOutput(output, pieces);
    for (const piece of pieces) {
      if (await new Promise((done) => process.stdout.write(piece, done))) return; // The reader has gone.
    }
  });
}
