import { type Command, InvalidArgumentError } from 'commander';
import { dataDirectoryOption } from '../options/data-directory-option';
import { parseIds, withSolverOptions } from '../options/solver-options';
import type { ProcessOptions } from '../processing/process-folder';

const EXAMPLES = `
The output folder gets solutions.csv, summary.json and report.html.
Exit status: 0 done; 3 done, but something named was left out; 2 unusable input.

Examples:
  groundshift process ./rinex --out ./results
  groundshift process ./rinex --session 4h --references DELF,EIJS,WSRA --antex igs20.atx
  groundshift process ./rinex --pair GD01,GD07 --network dam`;

function addPair(text: string, earlier: string[][] = []): string[][] {
  const ids = parseIds(text);
  if (ids.length !== 2) throw new InvalidArgumentError('Name two monitors, as in GD01,GD07.');
  return [...earlier, ids];
}

const addPath = (path: string, earlier: string[] = []): string[] => [...earlier, path];

export function addProcessCommand(program: Command): void {
  const command = program
    .command('process')
    .description(
      "solve a folder of receiver files: each monitor's coordinates, with and without the correction",
    )
    .argument('<DIR>', 'observations, orbits and antenna calibrations, read recursively')
    .option('--stations <FILE>', 'the station table (default: DIR/stations.csv, or inferred)')
    .option('--out <DIR>', 'the output folder', 'groundshift-results')
    .option('--antex <FILE>', 'antenna calibrations; repeatable', addPath)
    .option('--pair <A,B>', 'also solve the baseline from monitor A to B; repeatable', addPair)
    .option('--epochs', "also write epochs.csv, with each monitor's position at every epoch")
    .option('--network <NAME>', 'keep files and results under this name, for `serve` to show')
    .addOption(dataDirectoryOption());
  withSolverOptions(command)
    .addHelpText('after', EXAMPLES)
    .action(async (folder: string, options: ProcessOptions) => {
      const { processFolder } = await import('../processing/process-folder');
      process.exitCode = await processFolder(folder, options);
    });
}
