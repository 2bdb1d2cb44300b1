import { InputError } from '@groundshift/diagnostics';
import {
  type Addressed,
  credentialsOf,
  HIDDEN,
  LOST_SECRET_MESSAGE,
  shownSettings,
} from '@groundshift/store';

export function lostSecret(): InputError {
  return new InputError('secret-lost', LOST_SECRET_MESSAGE);
}

/** A client that writes back what it was shown, with the credentials hidden, means the stored ones. They go to no other URL. */
export function withKeptUrl<Settings extends object>(
  written: Settings,
  old?: { settings: object; lost: string[] },
): Settings {
  const { url, headers }: Addressed = written;
  const stored: Addressed = old?.settings ?? {};
  const isSameUrl = url === stored.url || url === shownSettings(stored).url;
  const kept = (value: string, before: string | undefined): string => {
    if (!value.includes(HIDDEN)) return value;
    if (isSameUrl && old?.lost.includes('url')) throw lostSecret();
    if (isSameUrl && before !== undefined) return before;
    throw new InputError(
      'hidden-url',
      `The URL or a header has ${HIDDEN} where a credential was hidden. Write it out in full.`,
    );
  };
  const keptHeaders = Object.entries(headers ?? {}).map(
    ([name, value]) => [name, kept(value, stored.headers?.[name])] as const,
  );
  return {
    ...written,
    ...(url !== undefined && { url: kept(url, stored.url) }),
    ...(headers && { headers: Object.fromEntries(keptHeaders) }),
  };
}

/** The fields of a channel or a source for the audit log, which hides the secret ones. */
export function auditedSettings(settings: object, secrets: object): object {
  return { ...shownSettings(settings), ...secrets, credentials: credentialsOf(settings) };
}
