import { createReadStream, existsSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { counted } from '@groundshift/diagnostics';
import {
  type Configuration,
  readConfiguration,
  restoreBackup,
  SECRET_KEY_FILE,
  SecretBox,
  startDatabase,
  writeBackup,
} from '@groundshift/runtime';
import { Store } from '@groundshift/store';
import { readNamed } from '../files/named-path';
import { replaceFile } from '../files/output-file';
import type { DataDirectoryOption } from '../options/data-directory-option';
import { existingStore } from './existing-store';

/** The name for standard input or output. */
const STANDARD_STREAM = '-';
/** It holds every tenant's data. */
const OWNER_ONLY = 0o600;

async function withDatabase(
  configuration: Configuration,
  work: (url: string) => Promise<void>,
): Promise<void> {
  const database = await startDatabase(configuration);
  await work(database.url).finally(() => database.stop());
}

export async function backUp(file: string, options: DataDirectoryOption): Promise<void> {
  const configuration = existingStore(options);
  await withDatabase(configuration, (url) =>
    file === STANDARD_STREAM
      ? writeBackup(url, process.stdout)
      : replaceFile(file, (stream) => writeBackup(url, stream), OWNER_ONLY),
  );
  console.error('The backup is complete.');
  const keyFile = join(configuration.dataDirectory ?? '', SECRET_KEY_FILE);
  if (configuration.databaseUrl === undefined && existsSync(keyFile)) {
    console.error(
      `The key of its passwords and webhook secrets is not in it. Keep a copy of ${keyFile} elsewhere.`,
    );
  }
}

/** Those of an older version are encrypted now, and those of an unknown key are reported. */
async function checkSecrets(url: string, configuration: Configuration): Promise<void> {
  const store = Store.connect(url, { secrets: SecretBox.of(configuration) });
  const { lost } = await store.storedSecrets.renewAll().finally(() => store.close());
  if (lost === 0) return;
  console.error(
    `warning: no key here fits the secrets of ${counted(lost, 'channel or source', 'channels or sources')}, which will not work. ` +
      `Copy the old ${SECRET_KEY_FILE} into the data directory, set GROUNDSHIFT_SECRET_KEY to it, or enter them again.`,
  );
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
  await withDatabase(configuration, async (url) => {
    await restoreBackup(url, input, name);
    await checkSecrets(url, configuration);
  });
  console.error('The backup is restored.');
}
