// What every thread of a pool runs. It loads the other workers' files, and calls their functions.
import { pathToFileURL } from 'node:url';
import { releaseMemory } from './release-memory';

export interface ThreadTask {
  file: string;
  name: string;
  input: unknown;
}

type Worker = Record<string, (input: unknown) => unknown>;

function load(file: string): Promise<Worker> {
  return import(pathToFileURL(file).href) as Promise<Worker>;
}

/** Spares this thread's first task for each of them the wait. */
export async function preload(files: string[]): Promise<void> {
  for (const file of files) await load(file);
}

export async function run({ file, name, input }: ThreadTask): Promise<unknown> {
  try {
    return await (await load(file))[name](input);
  } finally {
    // By then the result has been sent.
    setImmediate(() => void releaseMemory());
  }
}
