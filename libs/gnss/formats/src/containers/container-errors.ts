import { InputError } from '@groundshift/diagnostics';

/** Unlike damage, an early end leaves the bytes before it trustworthy. */
export const TRUNCATED_FILE = 'truncated-file';

export function truncated(container: string): InputError {
  return new InputError(TRUNCATED_FILE, `The ${container} data ends early. Copy the file again.`);
}

export function damaged(container: string, cause: string): InputError {
  const reason = `The ${container} data is damaged (${cause}). Copy the file again.`;
  return new InputError('damaged-file', reason);
}
