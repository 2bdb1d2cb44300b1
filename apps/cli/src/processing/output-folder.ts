import { accessSync, constants, existsSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '@groundshift/diagnostics';
import { fileSystemError } from '../local-input';

export const OUTPUT_FILES = {
  solutions: 'solutions.csv',
  summary: 'summary.json',
  report: 'report.html',
} as const;

function unwritable(folder: string, error: unknown): InputError {
  const reason = `the output folder cannot be written (${(error as Error).message}). Choose another with --out`;
  return new InputError('cannot-write', reason, { file: folder });
}

/** Fails before the work rather than after it, and without making the folder. */
export function checkWritable(folder: string): void {
  let existing = resolve(folder);
  while (!existsSync(existing)) existing = dirname(existing);
  try {
    accessSync(`${existing}/`, constants.W_OK | constants.X_OK);
  } catch (error) {
    throw unwritable(folder, error);
  }
}

/** A file that cannot be completed is removed, so that no part of a table passes for the whole. */
export async function writeOutput(
  folder: string,
  name: string,
  content: string | AsyncIterable<string>,
): Promise<void> {
  const path = join(folder, name);
  try {
    await mkdir(folder, { recursive: true });
    await writeFile(path, content);
  } catch (error) {
    await rm(path, { force: true }).catch(() => undefined);
    throw fileSystemError(error, path, 'written');
  }
}
