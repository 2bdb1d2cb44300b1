import { pathToFileURL } from 'node:url';

/** Loads other workers' files, so that this thread's first task for them need not. */
export async function preload(files: string[]): Promise<void> {
  for (const file of files) await import(pathToFileURL(file).href);
}
