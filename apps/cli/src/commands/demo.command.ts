import { type Command, Option } from 'commander';
import { InputError } from '@groundshift/diagnostics';
import { type AddressOptions, withAddressOptions } from '../options/address-options';
import { dataDirectoryOption } from '../options/data-directory-option';
import type { DemoOptions } from '../processing/demo';

const EXAMPLE = `
Example:
  groundshift demo && groundshift serve
  groundshift demo --live --port 8080`;

export function addDemoCommand(program: Command): void {
  const command = program
    .command('demo')
    .description('simulate the Nansha network, and process and keep it as network `demo`')
    .option('--out <DIR>', 'the output folder', 'groundshift-demo')
    .addOption(dataDirectoryOption())
    .addOption(
      new Option(
        '--live',
        'instead, stream it to a server of its own, and let a monitor slide',
      ).conflicts(['out', 'dataDir']),
    );
  withAddressOptions(command)
    .addHelpText('after', EXAMPLE)
    .action(
      async ({ live, host, port, ...options }: DemoOptions & AddressOptions & { live?: true }) => {
        if (live) return (await import('../processing/live-demo')).runLiveDemo({ host, port });
        if (host !== undefined || port !== undefined) {
          throw new InputError('not-live', '--host and --port are for demo --live');
        }
        const { runDemo } = await import('../processing/demo');
        process.exitCode = await runDemo(options);
      },
    );
}
