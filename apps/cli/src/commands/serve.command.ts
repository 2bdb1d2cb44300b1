import type { Command } from 'commander';
import { dataDirectoryOption, type DataDirectoryOption } from '../data-directory-option';
import { type AddressOptions, withAddressOptions } from '../service/address-options';
import { watchOption, type WatchOption } from '../service/watch-option';

export function addServeCommand(program: Command): void {
  withAddressOptions(program.command('serve'))
    .description('run the REST interface, the dashboard and all services in one process')
    .addOption(dataDirectoryOption())
    .addOption(watchOption())
    .addHelpText(
      'after',
      '\nThe first start prints an admin key, unless GROUNDSHIFT_ADMIN_KEY sets one.\n' +
        '\nExample:\n  groundshift serve --port 8080 --data-dir ./groundshift-data\n' +
        '  groundshift serve --watch dam=/srv/gnss/dam',
    )
    .action(async (options: AddressOptions & DataDirectoryOption & WatchOption) => {
      const { runServer } = await import('../service/run-server');
      await runServer('serve', options);
    });
}
