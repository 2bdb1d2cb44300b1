#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { InputError } from '@groundshift/diagnostics';
import manifest from '../../../package.json' with { type: 'json' };
import { addAnalyseCommand } from './commands/analyse.command';
import { addApiCommand } from './commands/api.command';
import { addBackupCommand } from './commands/backup.command';
import { addConvertCommand } from './commands/convert.command';
import { addDemoCommand } from './commands/demo.command';
import { addInspectCommand } from './commands/inspect.command';
import { addKeysCommand } from './commands/keys.command';
import { addPlanCommand } from './commands/plan.command';
import { addProcessCommand } from './commands/process.command';
import { addReprocessCommand } from './commands/reprocess.command';
import { addRestoreCommand } from './commands/restore.command';
import { addServeCommand } from './commands/serve.command';
import { addSimulateCommand } from './commands/simulate.command';
import { addWorkerCommand } from './commands/worker.command';
import { ExitStatus } from './exit-status';

const program = new Command('groundshift')
  .description(manifest.description)
  .version(manifest.version)
  .showSuggestionAfterError()
  .exitOverride()
  .addHelpText('after', '\nExample:\n  groundshift process ./rinex --out ./results');

addDemoCommand(program);
addProcessCommand(program);
addPlanCommand(program);
addInspectCommand(program);
addConvertCommand(program);
addAnalyseCommand(program);
addSimulateCommand(program);
addServeCommand(program);
addApiCommand(program);
addWorkerCommand(program);
addReprocessCommand(program);
addKeysCommand(program);
addBackupCommand(program);
addRestoreCommand(program);

function report(error: unknown): number {
  if (error instanceof CommanderError) {
    return error.exitCode === 0 ? ExitStatus.done : ExitStatus.unusableInput;
  }
  if (error instanceof InputError) {
    console.error(`error: ${error.message}`);
    return ExitStatus.unusableInput;
  }
  console.error('error: Groundshift failed. This is a fault in the program.\n', error);
  return ExitStatus.ourFault;
}

// A reader such as `head` closes the pipe once it has seen enough, which is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

const args = process.argv.slice(2);
try {
  await program.parseAsync(args.length > 0 ? args : ['demo'], { from: 'user' });
} catch (error) {
  process.exitCode = report(error);
}
