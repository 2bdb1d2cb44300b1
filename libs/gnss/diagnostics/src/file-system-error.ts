import { getSystemErrorMap } from 'node:util';
import { InputError } from './input-error';

const FAULTS = {
  read: { code: 'unreadable-file', remedy: 'Check the path' },
  written: { code: 'cannot-write', remedy: 'Choose another path' },
};

/** Why the operating system refused, such as `permission denied`. Undefined for other errors. */
export function systemCause(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  // An error from a worker thread keeps only its message, which begins with the code.
  const { code = error.message.split(':')[0] } = error as NodeJS.ErrnoException;
  if (code === 'EISDIR') return 'it is a folder';
  return new Map(getSystemErrorMap().values()).get(code);
}

/** Turns what the system said about a path into an error for the user; others stay as they are. */
export function fileSystemError(
  error: unknown,
  file: string,
  verb: keyof typeof FAULTS,
  what = 'file',
): unknown {
  const cause = systemCause(error);
  if (cause === undefined) return error;
  const { code, remedy } = FAULTS[verb];
  return new InputError(code, `The ${what} cannot be ${verb}: ${cause}. ${remedy}.`, { file });
}
