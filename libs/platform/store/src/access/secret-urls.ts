import { isDeepStrictEqual } from 'node:util';
import type { SecretBox } from '@groundshift/runtime';

export const HIDDEN = '***';
/** Chat services put a webhook's token in its path. A word that a person chose is shorter, or plainer. */
const PATH_TOKEN = /(?<=\/)(?=[^/]*(?:\d|[a-z][A-Z]))[\w%:@=~-]{20,}(?=\/|$)/g;

/** A URL as it may be shown: without its password, the values of its query, and tokens in its path. */
export function withoutCredentials(url: string): string {
  const [, scheme = '', user, host = '', path = '', query = ''] =
    /^(\w+:\/\/)(?:([^/?#]*)@)?([^/?#]*)([^?]*)(.*)$/s.exec(url) ?? [];
  return [
    scheme,
    user === undefined ? '' : `${/^[^:]*:/.exec(user)?.[0] ?? ''}${HIDDEN}@`,
    host,
    path.replace(PATH_TOKEN, HIDDEN),
    // A value with a field such as {ddd} names a file.
    query.replace(/(?<=[?&])([^=&]*=)?([^&]+)/g, (all: string, name: string | undefined) =>
      all.includes('{') ? all : (name ?? '') + HIDDEN,
    ),
  ].join('');
}

/** The settings that can hold credentials. */
export interface Addressed {
  url?: string;
  headers?: Record<string, string>;
}

/** Settings as they may be shown or logged. */
export function shownSettings<Settings extends object>(settings: Settings): Settings {
  const { url, headers }: Addressed = settings;
  return {
    ...settings,
    ...(url !== undefined && { url: withoutCredentials(url) }),
    ...(headers && {
      headers: Object.fromEntries(Object.keys(headers).map((name) => [name, HIDDEN])),
    }),
  };
}

/** The URL and the headers as JSON, or null if showing them would hide nothing. */
export function credentialsOf(settings: object): string | null {
  const { url, headers }: Addressed = settings;
  return isDeepStrictEqual(shownSettings(settings), { ...settings })
    ? null
    : JSON.stringify({ url, headers });
}

/** Parts settings into what is stored in the open, and their credentials, encrypted. */
export function storedSettings<Settings extends object>(
  secrets: SecretBox,
  whole: Settings,
): { settings: Settings; secretUrl: string | null } {
  const credentials = credentialsOf(whole);
  return { settings: shownSettings(whole), secretUrl: credentials && secrets.encrypt(credentials) };
}

/** What none of the keys can decrypt. */
export type LostSecret = 'url' | 'secret';

/** The settings with their whole URL, and the secret beside them in the clear. */
export function decryptedSettings<Settings>(
  secrets: SecretBox,
  settings: Settings,
  stored: Record<LostSecret, string | null>,
): { settings: Settings; secret: string | null; lost: LostSecret[] } {
  const clear = {
    url: stored.url && secrets.decrypt(stored.url),
    secret: stored.secret && secrets.decrypt(stored.secret),
  };
  return {
    settings: clear.url ? { ...settings, ...(JSON.parse(clear.url) as Addressed) } : settings,
    secret: clear.secret ?? null,
    lost: (['url', 'secret'] as const).filter((part) => clear[part] === undefined),
  };
}

export const LOST_SECRET_MESSAGE =
  'Its secret was encrypted with a key that this server does not have. The operator can supply that key ' +
  'in GROUNDSHIFT_SECRET_KEY, or you can enter the secret again.';
