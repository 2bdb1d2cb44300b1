export interface InputPlace {
  file?: string;
  line?: number;
  /** Byte offset, for binary files. */
  offset?: number;
}

/** A fault in what the user supplied. It is shown without a stack trace, and never retried. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(
    readonly code: string,
    /** The cause and, where there is one, the remedy. */
    readonly reason: string,
    readonly place: InputPlace = {},
    options?: ErrorOptions,
  ) {
    super(placed(reason, place), options);
  }
}

/** The same error whether the thing does not exist or is another tenant's. */
export function notFound(kind: string, name: string): InputError {
  return new InputError(`${kind.replaceAll(' ', '-')}-not-found`, `There is no ${kind} "${name}".`);
}

/** Puts `file, line N: ` in front of a message. */
export function placed(message: string, { file, line, offset }: InputPlace): string {
  const parts = [
    file,
    line === undefined ? undefined : `line ${line}`,
    offset === undefined ? undefined : `byte ${offset}`,
  ].filter((part) => part !== undefined);
  return parts.length === 0 ? message : `${parts.join(', ')}: ${message}`;
}
