import type { Command } from 'commander';
import { dataDirectoryOption, type DataDirectoryOption } from '../data-directory-option';
import { type AddressOptions, withAddressOptions } from '../service/address-options';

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
