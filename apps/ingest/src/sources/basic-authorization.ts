/** The value of an `Authorization` header (RFC 7617). Undefined if there is nothing to send. */
export function basicAuthorization(
  username: string | null,
  password: string | null,
): string | undefined {
  if (username === null && password === null) return undefined;
  return `Basic ${Buffer.from(`${username ?? ''}:${password ?? ''}`).toString('base64')}`;
}
