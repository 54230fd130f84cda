#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { needsRelaunch, relaunch } from './address-limit.ts';
import { addCheckCommand } from './check.ts';
import { addConvergeCommand } from './converge.ts';
import { addExampleCommands } from './examples.ts';
import { EXIT, failureOf } from './failure.ts';
import { packageVersion } from './files.ts';
import { addRunCommand } from './run.ts';
import { addSolveCommand } from './solve.ts';
import { addSweepCommand } from './sweep.ts';
import { addVerifyCommand } from './verify.ts';

const program = new Command('stillpoint')
  .description('An implicit solver for solids, by material points, finite elements, or both.')
  .version(packageVersion())
  .exitOverride()
  .showHelpAfterError('Add --help to see how it is used.')
  .addHelpText(
    'after',
    `
Example:
  stillpoint init cook-membrane
  stillpoint run cook-membrane.yaml

Exit status: 0 done, 1 an expectation missed, 2 bad input, 3 no convergence.`,
  );

addRunCommand(program);
addVerifyCommand(program);
addCheckCommand(program);
addExampleCommands(program);
addConvergeCommand(program);
addSweepCommand(program);
addSolveCommand(program);

// A reader that has seen enough, such as `head`, is no reason to stop a run.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

try {
  if (needsRelaunch()) await relaunch();
  else await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT['bad-input'];
  } else {
    const { status, message } = failureOf(error);
    console.error(message);
    process.exitCode = EXIT[status];
  }
}
