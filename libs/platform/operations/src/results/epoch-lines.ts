import { formatGpsTime } from '@groundshift/geodesy';
import { csvLine } from '@groundshift/tables';
import type { EpochRow } from '@groundshift/time-series';
import { POSITION_HEADINGS, positionCells } from './solutions-table';

export const EPOCHS_HEADER = `station,time,mode,status,${POSITION_HEADINGS},satellites\n`;

/** Rows of `epochs.csv`. Only the station's name can need quotes. */
export function epochLines(station: string, rows: EpochRow[]): string {
  const name = csvLine([station]).slice(0, -1);
  const lineOf = (row: EpochRow): string =>
    `${name},${formatGpsTime(row.time)},${row.mode},${row.status},${positionCells(row).join()},${row.satellites}\n`;
  return rows.map(lineOf).join('');
}
