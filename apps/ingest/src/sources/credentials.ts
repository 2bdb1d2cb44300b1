/** Who a source logs in as, and where it may do so. */
export interface Credentials {
  username: string | null;
  password: string | null;
  /** The servers besides its own that the source's settings trust with them. */
  loginHosts: string[];
}

/** A bare name stands for HTTPS on any port, so that a password never leaves in the clear unasked. */
export function isLoginHost({ loginHosts }: Credentials, url: URL): boolean {
  return loginHosts.some((entry) =>
    entry.includes('://')
      ? new URL(entry).origin === url.origin
      : url.protocol === 'https:' && url.hostname === entry.toLowerCase(),
  );
}

/** The value of an `Authorization` header (RFC 7617). Undefined if there is nothing to send. */
export function basicAuthorization({ username, password }: Credentials): string | undefined {
  if (username === null && password === null) return undefined;
  return `Basic ${Buffer.from(`${username ?? ''}:${password ?? ''}`).toString('base64')}`;
}
