import { InputError, systemCause } from '@groundshift/diagnostics';

/** What stands in a source's way, in words for its user. */
export interface Fault {
  code: string;
  message: string;
}

const CUT = ['connection-cut', 'The connection was cut.'] as const;
const UNKNOWN_HOST = ['unknown-host', 'The name of the host was not found.'] as const;

const NETWORK_FAULTS = new Map<string, readonly [code: string, message: string]>([
  ['ECONNREFUSED', ['connection-refused', 'The connection was refused. Check the host and port.']],
  ['ECONNRESET', CUT],
  ['EPIPE', CUT],
  ['ENOTFOUND', UNKNOWN_HOST],
  ['EAI_AGAIN', UNKNOWN_HOST],
  ['ETIMEDOUT', ['no-answer', 'The host does not answer.']],
  ['EHOSTUNREACH', ['no-answer', 'There is no route to the host.']],
  ['ENETUNREACH', ['no-answer', "There is no route to the host's network."]],
]);
const TLS_CODE = /CERT|^ERR_(TLS|SSL)_|^UNABLE_TO_VERIFY|^EPROTO$/;

/**
 * Undefined if it is not the outside world's doing. It never repeats what a server has sent, which
 * might be the password, or the greeting of a service that is no business of the user's.
 */
export function faultOf(error: unknown): Fault | undefined {
  if (error instanceof InputError) return { code: error.code, message: error.message };
  const { code = '', path } = error as NodeJS.ErrnoException;
  const known = NETWORK_FAULTS.get(code);
  if (known) return { code: known[0], message: known[1] };
  if (TLS_CODE.test(code)) {
    const message = `TLS failed (${code}). Check the port and the server's certificate.`;
    return { code: 'tls-failed', message };
  }
  if (code.startsWith('HPE_')) return { code: 'bad-answer', message: 'The answer is not HTTP.' };
  const cause = systemCause(error);
  if (cause === undefined || path === undefined) return undefined;
  return { code: 'unreadable-file', message: `${path} cannot be read: ${cause}.` };
}
