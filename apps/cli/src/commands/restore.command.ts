import type { Command } from 'commander';
import { dataDirectoryOption, type DataDirectoryOption } from '../options/data-directory-option';

export function addRestoreCommand(program: Command): void {
  program
    .command('restore')
    .description('fill an empty database from a backup of this version or an older one')
    .argument('<FILE>', 'or - for standard input')
    .addOption(dataDirectoryOption())
    .addHelpText('after', '\nExample:\n  groundshift restore nightly.backup --data-dir ./restored')
    .action(async (file: string, options: DataDirectoryOption) => {
      const { restore } = await import('../administration/backups');
      await restore(file, options);
    });
}
