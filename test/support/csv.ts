import { parse } from 'csv-parse/sync';

export type Row = Record<string, string>;

export const rowsOf = (csv: string | Buffer): Row[] => parse(csv, { columns: true });
