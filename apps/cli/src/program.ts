import { Command } from 'commander';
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
import { addReplayCommand } from './commands/replay.command';
import { addReprocessCommand } from './commands/reprocess.command';
import { addRestoreCommand } from './commands/restore.command';
import { addServeCommand } from './commands/serve.command';
import { addSimulateCommand } from './commands/simulate.command';
import { addWorkerCommand } from './commands/worker.command';

/** Every command with its options. Each loads the code that does its work only when it is run. */
export function createProgram(): Command {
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
  addReplayCommand(program);
  addApiCommand(program);
  addWorkerCommand(program);
  addReprocessCommand(program);
  addKeysCommand(program);
  addBackupCommand(program);
  addRestoreCommand(program);
  return program;
}
