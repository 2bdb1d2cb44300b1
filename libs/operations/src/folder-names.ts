/** In a folder of data, and in any case of letters. */
export const STATION_TABLE_NAME = 'stations.csv';

/** What operating systems and editors leave behind. */
export function isLitter(entry: string): boolean {
  return /^(\.|~\$|__MACOSX$|Thumbs\.db$|desktop\.ini$)/i.test(entry);
}
