import type { Command } from 'commander';
import type { ConvertOptions } from '../conversion/convert';
import { dateOption } from '../options/date-option';

export function addConvertCommand(program: Command): void {
  program
    .command('convert')
    .description('write any observation input as RINEX 3.04')
    .argument('<FILE>', 'RINEX, Hatanaka, RTCM 3 or UBX of one station, plain or packed')
    .requiredOption('--out <FILE>', 'the observation file to write; a name in .gz is compressed')
    .option('--navigation <FILE>', "also write the input's ephemerides to this file")
    .option('--marker <NAME>', "the marker name to write (default: the input's own)")
    .addOption(dateOption())
    .addHelpText(
      'after',
      '\nExample:\n  groundshift convert gd07.rtcm3 --date 2024-05-03 --out gd07.rnx',
    )
    .action(async (path: string, options: ConvertOptions) => {
      const { convert } = await import('../conversion/convert');
      process.exitCode = await convert(path, options);
    });
}
