import { accessSync, constants, existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileSystemError } from '@groundshift/diagnostics';

export const OUTPUT_FILES = {
  solutions: 'solutions.csv',
  epochs: 'epochs.csv',
  summary: 'summary.json',
  report: 'report.html',
} as const;

/** Fails before the work rather than after it, and without making the folder. */
export function checkWritable(folder: string): void {
  let existing = resolve(folder);
  while (!existsSync(existing)) existing = dirname(existing);
  try {
    accessSync(`${existing}/`, constants.W_OK | constants.X_OK);
  } catch (error) {
    throw fileSystemError(error, folder, 'written', 'output folder');
  }
}
