export const SOURCE_KINDS = ['folder', 'ntrip', 'tcp', 'orbits'] as const;
export type SourceKind = (typeof SOURCE_KINDS)[number];

/** They read the server's disk, or fetch a page that the network's users can then download. */
export const OPERATOR_SOURCE_KINDS: readonly SourceKind[] = ['folder', 'orbits'];

/** Year, its last two digits, month, day, day of the year, hour, GPS week, and day of the week. */
export const URL_FIELDS = ['yyyy', 'yy', 'mm', 'dd', 'ddd', 'hh', 'wwww', 'd'] as const;
export type UrlField = (typeof URL_FIELDS)[number];
