import { existsSync } from 'node:fs';
import { InputError } from '@groundshift/diagnostics';
import { type Configuration, readConfiguration } from '@groundshift/runtime';
import type { DataDirectoryOption } from '../options/data-directory-option';

/** For commands that read a store: a mistyped `--data-dir` must not quietly make an empty one. */
export function existingStore({ dataDir }: DataDirectoryOption): Configuration {
  const configuration = readConfiguration({ dataDirectory: dataDir });
  const { databaseUrl, dataDirectory = '' } = configuration;
  if (databaseUrl !== undefined || existsSync(dataDirectory)) return configuration;
  const reason = `there is no store in ${dataDirectory}. Give --data-dir, or set DATABASE_URL`;
  throw new InputError('no-store', reason);
}
