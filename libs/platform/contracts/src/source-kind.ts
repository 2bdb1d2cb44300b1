export const SOURCE_KINDS = [
  'folder',
  'ntrip',
  'tcp',
  'ntrip-push',
  'tcp-push',
  'mqtt',
  'orbits',
] as const;
export type SourceKind = (typeof SOURCE_KINDS)[number];

/** Their receivers connect to Groundshift. */
export const PUSH_SOURCE_KINDS = ['ntrip-push', 'tcp-push'] as const satisfies SourceKind[];

export function isPushed<Source extends { kind: SourceKind }>(
  source: Source,
): source is Extract<Source, { kind: (typeof PUSH_SOURCE_KINDS)[number] }> {
  return PUSH_SOURCE_KINDS.some((kind) => kind === source.kind);
}

export function isStream<Source extends { kind: SourceKind }>(
  source: Source,
): source is Exclude<Source, { kind: 'folder' | 'orbits' }> {
  return source.kind !== 'folder' && source.kind !== 'orbits';
}

/** They read the server's disk, or fetch a page that the network's users can then download. */
export const OPERATOR_SOURCE_KINDS: readonly SourceKind[] = ['folder', 'orbits'];

/** Year, its last two digits, month, day, day of the year, hour, GPS week, and day of the week. */
export const URL_FIELDS = ['yyyy', 'yy', 'mm', 'dd', 'ddd', 'hh', 'wwww', 'd'] as const;
export type UrlField = (typeof URL_FIELDS)[number];
