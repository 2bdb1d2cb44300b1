/** Node's codes for a lost socket, and SQLSTATE's for a server that is going or has no room for us. */
const LOSS_CODE =
  /^(ECONN\w+|EPIPE|ETIMEDOUT|E(HOST|NET)UNREACH|ENOTFOUND|EAI_AGAIN|08...|57P0.|53300)$/;
/** `pg` gives these no code. */
const LOSS_MESSAGE =
  /connection terminated|connection error|timeout exceeded when trying to connect|client was closed/i;

/** PostgreSQL is away, so the same request may succeed later. Only the store raises it. */
export class DatabaseUnavailableError extends Error {
  override readonly name: string = 'DatabaseUnavailableError';
}

/** For errors of a connection to PostgreSQL alone: any other lost socket has the same codes. */
export function isConnectionLoss(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  if (error instanceof DatabaseUnavailableError) return true;
  const { code = '', message, cause } = error as NodeJS.ErrnoException;
  return LOSS_CODE.test(code) || LOSS_MESSAGE.test(message) || isConnectionLoss(cause);
}

/** What the store throws for an error of `pg`. */
export function storeError(error: unknown): unknown {
  if (!isConnectionLoss(error)) return error;
  const { message, code } = error as NodeJS.ErrnoException;
  return new DatabaseUnavailableError(`The database is unavailable (${message || code})`, {
    cause: error,
  });
}
