import type { Command } from 'commander';
import { dataDirectoryOption, type DataDirectoryOption } from '../options/data-directory-option';

export function addBackupCommand(program: Command): void {
  program
    .command('backup')
    .description('write everything that is stored to one file, while the services go on working')
    .argument('<FILE>', 'or - for standard output')
    .addOption(dataDirectoryOption())
    .addHelpText('after', '\nExample:\n  groundshift backup nightly.backup')
    .action(async (file: string, options: DataDirectoryOption) => {
      const { backUp } = await import('../administration/backups');
      await backUp(file, options);
    });
}
