import { type Command, InvalidArgumentError, Option } from 'commander';
import { SESSION_LENGTHS } from '@groundshift/solutions';
import type { SimulateOptions } from '../simulation/simulate';

const EXAMPLES = `
Without --scenario or --references the network is Nansha: four references and two monitors.
Days count from 0 and may have fractions. docs/simulation.md describes the scenario file.

Examples:
  groundshift simulate --out ./nansha --days 14 --step GD07:7:0,0,-10
  groundshift simulate --out ./dam --references 4 --monitors 20 --relief 300 --systems G,E,C
  groundshift simulate --out ./again --scenario ./dam/scenario.json --seed 2`;

function number(text: string): number {
  const value = text.trim() === '' ? NaN : Number(text);
  if (!Number.isFinite(value)) throw new InvalidArgumentError('Give a number.');
  return value;
}

function countFrom(least: number): (text: string) => number {
  return (text) => {
    const value = number(text);
    if (Number.isInteger(value) && value >= least) return value;
    throw new InvalidArgumentError(`Give a whole number of at least ${least}.`);
  };
}

const list = (text: string): string[] => text.split(',').map((item) => item.trim());

/** A repeatable option: a station's id, then as many numbers as the example has. */
function stationOption(flags: string, description: string, example: string): Option {
  const fields = (text: string): string[] => text.split(/[:,]/);
  return new Option(flags, `${description}; repeatable`).argParser(
    (text, earlier: object[] | undefined) => {
      const [station, ...values] = fields(text);
      if (values.length !== fields(example).length - 1) {
        throw new InvalidArgumentError(`Write it like ${example}.`);
      }
      return [...(earlier ?? []), { station, values: values.map(number) }];
    },
  );
}

function ringOption(flags: string, description: string, parse: (text: string) => number): Option {
  return new Option(flags, description).argParser(parse).conflicts('scenario');
}

export function addSimulateCommand(program: Command): void {
  program
    .command('simulate')
    .description('write RINEX, a station table and the truth for a simulated network')
    .requiredOption('--out <DIR>', 'a new or empty folder')
    .optionsGroup('Network:')
    .option('--scenario <FILE>', 'a JSON file of stations and settings; flags override it')
    .addOption(ringOption('--references <COUNT>', 'on a ring (default: 4)', countFrom(1)))
    .addOption(ringOption('--monitors <COUNT>', 'inside the ring (default: 4)', countFrom(0)))
    .addOption(ringOption('--radius <METRES>', 'of the ring (default: 6000)', countFrom(1)))
    .addOption(ringOption('--relief <METRES>', 'how far the monitors climb above it', number))
    .option('--dual-frequency-monitors', 'give the monitors a second band too')
    .optionsGroup('Time and sky:')
    .option('--start <DATE>', 'the first day (default: 2013-04-01)')
    .option('--days <COUNT>', 'how many days (default: 1)', countFrom(1))
    .option('--interval <SECONDS>', 'between epochs, 1 to 60 (default: 30)', countFrom(1))
    .option('--systems <LIST>', 'of G, R, E, C and J (default: G)', (text) =>
      list(text.toUpperCase()),
    )
    .option('--ionosphere <LEVEL>', 'none, quiet, active or severe (default: active)')
    .option('--ionosphere-scale <FACTOR>', 'multiplies its delay (default: 1)', number)
    .option('--seed <NUMBER>', 'the same seed gives the same files (default: 1)', number)
    .optionsGroup('Events:')
    .addOption(stationOption('--step <ID:DAY:E,N,U>', 'a jump in mm', 'GD07:7:0,0,-10'))
    .addOption(stationOption('--velocity <ID:E,N,U>', 'in mm a year', 'GD07:0,0,-25'))
    .addOption(stationOption('--outage <ID:DAY:HOURS>', 'no data', 'GD03:2:24'))
    .addOption(stationOption('--table-error <ID:E,N,U>', 'in stations.csv, mm', 'GD03:0,0,50'))
    .option('--blank <IDS>', 'stations with no coordinates in stations.csv', list)
    .optionsGroup('Files:')
    .addOption(new Option('--rinex <VERSION>', 'RINEX version').choices(['2', '3']).default('3'))
    .addOption(
      new Option('--orbits <KIND>', 'orbit files')
        .choices(['navigation', 'sp3', 'both'])
        .default('navigation'),
    )
    .option('--hourly', 'an observation file for each hour instead of each day')
    .option('--gzip', 'compress observations and orbits')
    .addOption(
      new Option('--session <LENGTH>', 'of the rows of truth.csv')
        .choices(SESSION_LENGTHS)
        .default('24h'),
    )
    .option('--threads <COUNT>', 'the most to use (default: all cores)', countFrom(1))
    .addHelpText('after', EXAMPLES)
    .action(async (options: SimulateOptions) => {
      const { simulate } = await import('../simulation/simulate');
      process.exitCode = await simulate(options);
    });
}
