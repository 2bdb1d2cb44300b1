import { readFileSync } from 'node:fs';
import { fileSystemError } from '@groundshift/diagnostics';

/** Runs a file-system call on a path that the user named. */
export function readNamed<Result>(what: string, path: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw fileSystemError(error, path, 'read', what);
  }
}

export function readWholeFile(what: string, path: string): Buffer {
  return readNamed(what, path, () => readFileSync(path));
}
