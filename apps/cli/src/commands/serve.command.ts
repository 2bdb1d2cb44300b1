import type { Command } from 'commander';
import {
  type AddressOptions,
  casterOption,
  type CasterOption,
  withAddressOptions,
} from '../options/address-options';
import { dataDirectoryOption, type DataDirectoryOption } from '../options/data-directory-option';
import { watchOption, type WatchOption } from '../options/watch-option';

export function addServeCommand(program: Command): void {
  withAddressOptions(program.command('serve'))
    .description('run the REST interface, the dashboard and all services in one process')
    .addOption(dataDirectoryOption())
    .addOption(watchOption())
    .addOption(casterOption())
    .addHelpText(
      'after',
      '\nThe first start prints an admin key, unless GROUNDSHIFT_ADMIN_KEY sets one.\n' +
        '\nExample:\n  groundshift serve --port 8080 --data-dir ./groundshift-data\n' +
        '  groundshift serve --watch dam=/srv/gnss/dam\n' +
        '  groundshift serve --host 0.0.0.0 --caster-port 2101',
    )
    .action(async (options: AddressOptions & CasterOption & DataDirectoryOption & WatchOption) => {
      const { runServer } = await import('../service/run-server');
      await runServer('serve', options);
    });
}
