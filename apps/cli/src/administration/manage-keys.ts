import { COMMAND_LINE, KeyService } from '@groundshift/api';
import { createKeySchema } from '@groundshift/contracts';
import { InputError } from '@groundshift/diagnostics';
import { type Configuration, openDatabase, readConfiguration } from '@groundshift/runtime';
import { Store } from '@groundshift/store';
import type { DataDirectoryOption } from '../options/data-directory-option';
import { textTable } from '../text-table';
import { existingStore } from './existing-store';

export interface CreateKeyOptions extends DataDirectoryOption {
  tenant: string;
  role: string;
  name?: string;
  expires?: string;
  network?: string[];
  operator?: boolean;
}

async function withKeys<Result>(
  configuration: Configuration,
  work: (keys: KeyService) => Promise<Result>,
): Promise<Result> {
  const database = await openDatabase(configuration);
  const store = Store.connect(database.url);
  try {
    return await work(new KeyService(store));
  } finally {
    await store.close();
    await database.stop();
  }
}

export async function createKey(options: CreateKeyOptions): Promise<void> {
  const { tenant, role, name, operator, dataDir } = options;
  const request = createKeySchema.safeParse({
    tenant,
    role,
    name,
    expires_at: options.expires,
    networks: options.network,
  });
  if (!request.success) {
    const [{ path, message }] = request.error.issues;
    throw new InputError(
      'invalid-option',
      `--${String(path[0]).replace('_at', '').replace('networks', 'network')}: ${message}`,
    );
  }
  if (operator && role !== 'admin') {
    throw new InputError('invalid-option', '--operator needs --role admin');
  }
  const { key, id } = await withKeys(readConfiguration({ dataDirectory: dataDir }), (keys) =>
    keys.create(COMMAND_LINE, request.data, operator),
  );
  console.error(`Made the ${role} key ${id} for the tenant ${tenant}. It is shown only this once:`);
  console.log(key);
}

export async function listKeys(options: DataDirectoryOption & { json?: boolean }): Promise<void> {
  const keys = await withKeys(existingStore(options), (service) => service.list(COMMAND_LINE));
  if (options.json) return console.log(JSON.stringify(keys, null, 2));
  const head = ['Id', 'Tenant', 'Role', 'Name', 'Networks', 'Made', 'Expires', 'Revoked'];
  const rows = keys.map(
    ({ id, tenant, role, operator, name, networks, created_at, expires_at, revoked_at }) => {
      const dates = [created_at, expires_at, revoked_at].map(
        (instant) => instant?.split('T')[0] ?? '',
      );
      return [
        id,
        tenant,
        operator ? `${role}, operator` : role,
        name ?? '',
        networks?.join(', ') ?? 'all',
        ...dates,
      ];
    },
  );
  console.log(textTable(head, rows, head.length));
}

export async function revokeKey(id: string, options: DataDirectoryOption): Promise<void> {
  await withKeys(existingStore(options), (keys) => keys.revoke(COMMAND_LINE, id));
  console.error(`Revoked ${id}.`);
}
