import { parse } from 'csv-parse/sync';

export type Row = Record<string, string>;

export const rowsOf = (csv: string | Buffer): Row[] => parse(csv, { columns: true });

/** The rows of `solutions.csv` without east, north and up, whose origin a first, poorer solution may have set. */
export const coordinates = (table: string) =>
  rowsOf(table).map((row) => ({ ...row, east_mm: '', north_mm: '', up_mm: '' }));
