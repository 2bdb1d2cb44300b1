import { createReadStream, openSync } from 'node:fs';
import {
  type Configuration,
  readConfiguration,
  restoreBackup,
  startDatabase,
  writeBackup,
} from '@groundshift/runtime';
import { readNamed } from '../files/named-path';
import { replaceFile } from '../files/output-file';
import type { DataDirectoryOption } from '../options/data-directory-option';
import { existingStore } from './existing-store';

/** The name for standard input or output. */
const STANDARD_STREAM = '-';
/** It holds every tenant's data, and the secrets of webhooks and streams. */
const OWNER_ONLY = 0o600;

async function withDatabase(
  configuration: Configuration,
  work: (url: string) => Promise<void>,
): Promise<void> {
  const database = await startDatabase(configuration);
  await work(database.url).finally(() => database.stop());
}

export async function backUp(file: string, options: DataDirectoryOption): Promise<void> {
  await withDatabase(existingStore(options), (url) =>
    file === STANDARD_STREAM
      ? writeBackup(url, process.stdout)
      : replaceFile(file, (stream) => writeBackup(url, stream), OWNER_ONLY),
  );
  console.error('The backup is complete.');
}

export async function restore(file: string, { dataDir }: DataDirectoryOption): Promise<void> {
  const configuration = readConfiguration({ dataDirectory: dataDir });
  const [input, name] =
    file === STANDARD_STREAM
      ? [process.stdin, 'standard input']
      : [
          createReadStream(file, { fd: readNamed('backup', file, () => openSync(file, 'r')) }),
          file,
        ];
  await withDatabase(configuration, (url) => restoreBackup(url, input, name));
  console.error('The backup is restored.');
}
