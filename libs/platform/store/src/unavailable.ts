/** Node's codes for a lost socket, Prisma's for a lost server, and SQLSTATE's for one that is going. */
const UNAVAILABLE_CODE =
  /^(ECONN\w+|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENOTFOUND|EAI_AGAIN|P10(01|02|08|17)|P2024|08...|57P0.|53300)$/;
/** `pg` gives these no code, and Prisma passes some on as text alone. */
const UNAVAILABLE_MESSAGE =
  /connection terminated|terminating connection|connection error|timeout exceeded when trying to connect|can't reach database|database system is (shutting|starting|in recovery|not yet)/i;

/** Whether an error says that PostgreSQL is away, so that the same request may succeed later. */
export function isDatabaseUnavailable(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const { code = '', message, cause } = error as NodeJS.ErrnoException;
  return (
    UNAVAILABLE_CODE.test(code) || UNAVAILABLE_MESSAGE.test(message) || isDatabaseUnavailable(cause)
  );
}
