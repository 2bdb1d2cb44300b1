/**
 * Node's codes for a lost socket, and SQLSTATE's for a server that is going, has no room for us, has ended
 * a transaction that stood idle, or has become a standby.
 */
const LOSS_CODE =
  /^(ECONN\w+|EPIPE|ETIMEDOUT|E(HOST|NET)UNREACH|ENOTFOUND|EAI_AGAIN|08...|57P0.|53300|25P03|25006)$/;
/** `pg` gives these no code. */
const LOSS_MESSAGE =
  /connection terminated|connection error|timeout exceeded when trying to connect|client was closed|timeout expired/i;
const DISK_FULL = '53100';
const LOCK_NOT_HAD = /^(55P03|40P01)$/;

/** PostgreSQL is away, so the same request may succeed later. Only the store raises it. */
export class DatabaseUnavailableError extends Error {
  override readonly name: string = 'DatabaseUnavailableError';
}

/** The database's disk has no room. Work waits, and goes on when there is some. */
export class DatabaseFullError extends DatabaseUnavailableError {
  override readonly name = 'DatabaseFullError';
}

/** A lock was not had in time. Other networks are not concerned. */
export class NetworkBusyError extends DatabaseUnavailableError {
  override readonly name = 'NetworkBusyError';

  constructor(options?: ErrorOptions) {
    super('The network is locked by other work', options);
  }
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
  const { message, code = '' } = error as NodeJS.ErrnoException;
  // A quota, and some files of the server, give another code with the system's words.
  if (
    code === DISK_FULL ||
    (/^(5[38]|XX)/.test(code) && /No space left|quota exceeded/.test(message))
  ) {
    return new DatabaseFullError(`The database's disk is full (${message})`, { cause: error });
  }
  if (LOCK_NOT_HAD.test(code)) return new NetworkBusyError({ cause: error });
  if (!isConnectionLoss(error)) return error;
  return new DatabaseUnavailableError(`The database is unavailable (${message || code})`, {
    cause: error,
  });
}
