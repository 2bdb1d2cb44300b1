import type { Command } from 'commander';
import type { InspectOptions } from '../inspection/inspect';
import { dateOption } from '../options/date-option';

export function addInspectCommand(program: Command): void {
  program
    .command('inspect')
    .description('say what files are, and how good their data is')
    .argument('<FILE...>', 'observations, raw logs, orbits, antennas, archives or folders of them')
    .option('--json', 'print an array with an object for each file')
    .addOption(dateOption())
    .addHelpText('after', '\nExample:\n  groundshift inspect rinex/gd070910.13d.gz')
    .action(async (paths: string[], options: InspectOptions) => {
      const { inspect } = await import('../inspection/inspect');
      process.exitCode = await inspect(paths, options);
    });
}
