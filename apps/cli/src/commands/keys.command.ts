import { type Command, Option } from 'commander';
import type { CreateKeyOptions } from '../administration/manage-keys';
import { dataDirectoryOption, type DataDirectoryOption } from '../options/data-directory-option';

const loadActions = (): Promise<typeof import('../administration/manage-keys')> =>
  import('../administration/manage-keys');

export function addKeysCommand(program: Command): void {
  const keys = program
    .command('keys')
    .description(
      'make, list and revoke keys of the REST interface, with or without a server running',
    )
    .addHelpText('after', '\nExample:\n  groundshift keys create --tenant waterworks --role write');

  keys
    .command('create')
    .description('make a key and print it, once')
    .option('--tenant <NAME>', 'a new name makes a tenant', 'default')
    .addOption(
      new Option('--role <ROLE>').choices(['read', 'write', 'admin']).makeOptionMandatory(),
    )
    .option('--name <TEXT>', 'what the key is for')
    .option(
      '--expires <TIME>',
      'a date, or a date and time with its zone, from which it is refused',
    )
    .option('--network <NAME...>', 'the only networks that it may use')
    .option('--operator', 'let it manage the keys of every tenant')
    .addOption(dataDirectoryOption())
    .addHelpText('after', '\nExample:\n  groundshift keys create --role admin --operator')
    .action(async (options: CreateKeyOptions) => (await loadActions()).createKey(options));

  keys
    .command('list')
    .description('list the keys of all tenants, without their secrets')
    .option('--json', 'print JSON')
    .addOption(dataDirectoryOption())
    .addHelpText('after', '\nExample:\n  groundshift keys list --json')
    .action(async (options: DataDirectoryOption) => (await loadActions()).listKeys(options));

  keys
    .command('revoke')
    .description('revoke a key; it stops working at once')
    .argument('<ID>', 'as `keys list` shows it')
    .addOption(dataDirectoryOption())
    .addHelpText(
      'after',
      '\nExample:\n  groundshift keys revoke 0193d7a2-5b1c-7e40-9a3f-2c6d8e1f4b57',
    )
    .action(async (id: string, options: DataDirectoryOption) =>
      (await loadActions()).revokeKey(id, options),
    );
}
