import type { Command } from 'commander';
import { type AddressOptions, withAddressOptions } from '../options/address-options';
import { dataDirectoryOption, type DataDirectoryOption } from '../options/data-directory-option';

export function addApiCommand(program: Command): void {
  withAddressOptions(program.command('api'))
    .description('run the REST interface and the dashboard alone, as one part of a cluster')
    .addOption(dataDirectoryOption())
    .addHelpText(
      'after',
      '\nExample:\n  DATABASE_URL=postgresql://groundshift@db/groundshift groundshift api --host 0.0.0.0',
    )
    .action(async (options: AddressOptions & DataDirectoryOption) => {
      const { runServer } = await import('../service/run-server');
      await runServer('api', options);
    });
}
