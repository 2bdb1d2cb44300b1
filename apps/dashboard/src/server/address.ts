export type QueryValues = Record<string, string | number | null | undefined>;

/** Appends segments, each of which may hold any character. */
export function below(base: string, ...segments: string[]): string {
  return [base, ...segments.map(encodeURIComponent)].join('/');
}

/** Adds values to an address's query. An absent or empty value removes its name. */
export function withQuery(address: string, values: QueryValues): string {
  const [path, search] = address.split('?');
  const query = new URLSearchParams(search);
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined || value === null || value === '') query.delete(name);
    else query.set(name, String(value));
  }
  return query.size === 0 ? path : `${path}?${query.toString()}`;
}
