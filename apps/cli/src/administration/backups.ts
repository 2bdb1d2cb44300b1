import { type FileHandle, open, rename, rm } from 'node:fs/promises';
import {
  type Configuration,
  readConfiguration,
  restoreBackup,
  startDatabase,
  writeBackup,
} from '@groundshift/runtime';
import type { DataDirectoryOption } from '../data-directory-option';
import { fileSystemError } from '../local-input';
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

function fileFault(file: string, verb: 'read' | 'written'): (error: unknown) => never {
  return (error) => {
    throw fileSystemError(error, file, verb);
  };
}

/** Under another name until it is whole and on disk, so that a failure spares an older backup. */
async function writeWhole(
  file: string,
  write: (handle: FileHandle) => Promise<void>,
): Promise<void> {
  const partial = `${file}.partial`;
  const handle = await open(partial, 'w', OWNER_ONLY).catch(fileFault(file, 'written'));
  try {
    await write(handle).catch(fileFault(file, 'written'));
    const written = await open(partial, 'r+');
    await written.sync().finally(() => written.close());
    await rename(partial, file).catch(fileFault(file, 'written'));
  } finally {
    await handle.close();
    await rm(partial, { force: true });
  }
}

export async function backUp(file: string, options: DataDirectoryOption): Promise<void> {
  await withDatabase(existingStore(options), (url) =>
    file === STANDARD_STREAM
      ? writeBackup(url, process.stdout)
      : writeWhole(file, (handle) => writeBackup(url, handle.createWriteStream())),
  );
  console.error('The backup is complete.');
}

export async function restore(file: string, { dataDir }: DataDirectoryOption): Promise<void> {
  const configuration = readConfiguration({ dataDirectory: dataDir });
  const handle =
    file === STANDARD_STREAM ? undefined : await open(file).catch(fileFault(file, 'read'));
  await withDatabase(configuration, (url) =>
    handle
      ? restoreBackup(url, handle.createReadStream(), file)
      : restoreBackup(url, process.stdin, 'standard input'),
  ).finally(() => handle?.close());
  console.error('The backup is restored.');
}
