import { type Command, Option } from 'commander';
import { MODES_BEST_FIRST } from '@groundshift/solutions';
import type { AnalyseOptions } from '../analysis/analyse';

const EXAMPLES = `
A known step holds for every station of the file, unless it is written STATION@DATE.

Examples:
  groundshift analyse results/solutions.csv
  groundshift analyse LWCK.tenv3 --steps 2012-10-28 --json`;

export function addAnalyseCommand(program: Command): void {
  program
    .command('analyse')
    .alias('analyze')
    .description('find the velocity, steps and outliers of each station in a series file')
    .argument('<FILE>', 'a tenv3 file or a solutions.csv, plain or gzipped')
    .option(
      '--steps <DATES>',
      'known steps, such as 2012-10-28,2015-03-02; repeatable',
      (text, earlier: string[] = []) => [...earlier, ...text.split(',')],
    )
    .addOption(
      new Option(
        '--mode <MODE>',
        'the solutions to use (default: the best of each station)',
      ).choices(MODES_BEST_FIRST),
    )
    .option(
      '--loads <FILE>',
      'a CSV file of reservoir levels, rain or the like, to fit the displacement on',
    )
    .option('--json', 'print JSON instead of text')
    .addHelpText('after', EXAMPLES)
    .action(async (file: string, options: AnalyseOptions) => {
      const { analyse } = await import('../analysis/analyse');
      process.exitCode = analyse(file, options);
    });
}
