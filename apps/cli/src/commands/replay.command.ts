import { type Command, InvalidArgumentError } from 'commander';
import type { ReplayOptions } from '../replay/replay';

const EXAMPLE = `
The key is read from GROUNDSHIFT_KEY. The server must run with --caster-port. The network is made if it is
missing, and must have no other data.
Exit status: 0 done; 3 done, but something named was left out; 2 unusable input.

Example:
  GROUNDSHIFT_KEY=... groundshift replay ./rinex --server http://localhost:8080 --network rehearsal --speed 200`;

function parseSpeed(text: string): number {
  const speed = Number(text);
  if (Number.isFinite(speed) && speed > 0) return speed;
  throw new InvalidArgumentError('Write a number above 0, such as 200.');
}

function parseServer(text: string): string {
  if (/^https?:\/\/[^@?#]+$/.test(text) && URL.canParse(text)) return text;
  throw new InvalidArgumentError('Write its address, such as http://localhost:8080.');
}

export function addReplayCommand(program: Command): void {
  program
    .command('replay')
    .description("push a folder's data to a server as live streams, to rehearse its alarms")
    .argument('<DIR>', 'observations and orbits, read recursively')
    .requiredOption('--server <URL>', 'a running Groundshift', parseServer)
    .requiredOption('--network <NAME>', 'the network that gets the streams')
    .option('--speed <N>', 'how many times as fast as it was recorded', parseSpeed, 1)
    .option('--stations <FILE>', 'for a network without stations (default: DIR/stations.csv)')
    .addHelpText('after', EXAMPLE)
    .action(async (folder: string, options: ReplayOptions) => {
      const { replayFolder } = await import('../replay/replay');
      process.exitCode = await replayFolder(folder, options);
    });
}
