import { type Command, InvalidArgumentError } from 'commander';
import { type GpsTime, parseGpsTime } from '@groundshift/geodesy';
import { dataDirectoryOption } from '../options/data-directory-option';
import type { ReprocessOptions } from '../processing/reprocess';

const EXAMPLES = `
The old solutions stay readable, and a changed result becomes a new revision. Ctrl-C stops waiting;
the run goes on wherever workers are running, until it is cancelled.

Examples:
  groundshift reprocess dam --from 2021-01-01 --to 2021-02-01
  groundshift reprocess dam --tenant water-board --detach`;

function parseTime(text: string): GpsTime {
  const time = parseGpsTime(text);
  if (time !== undefined) return time;
  throw new InvalidArgumentError('Write 2021-01-01 or 2021-01-01T06:00.');
}

export function addReprocessCommand(program: Command): void {
  program
    .command('reprocess')
    .description("solve a stored network's sessions again")
    .argument('[NETWORK]', 'its name')
    .option('--network <NAME>', 'the same as NETWORK')
    .option('--from <TIME>', 'the first session, in GPS time (default: the earliest)', parseTime)
    .option('--to <TIME>', 'sessions from here on are left alone', parseTime)
    .option('--reread', 'start from the original files')
    .option('--detach', "print the run's id and leave the work to a running `serve` or to workers")
    .option('--cancel <RUN>', 'cancel that run instead of starting one')
    .option('--tenant <NAME>', "the network's tenant", 'default')
    .addOption(dataDirectoryOption())
    .addHelpText('after', EXAMPLES)
    .action(async (network: string | undefined, options: ReprocessOptions) => {
      const { reprocess } = await import('../processing/reprocess');
      process.exitCode = await reprocess({ network, ...options });
    });
}
