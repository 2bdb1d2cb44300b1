import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '@groundshift/diagnostics';
import {
  readStationTable,
  STATION_TABLE_NAME,
  type StationTableContent,
} from '@groundshift/stations';
import { readNamed, readWholeFile } from './named-path';

/** The path of a folder's own station table, if it has one. */
export function stationTableIn(folder: string): string | undefined {
  if (!readNamed('folder', folder, () => statSync(folder)).isDirectory()) {
    const reason = 'this is a file. Name the folder that holds the observations and the orbits';
    throw new InputError('not-a-folder', reason, { file: folder });
  }
  const entries = readNamed('folder', folder, () => readdirSync(folder));
  const table = entries.sort().findLast((entry) => entry.toLowerCase() === STATION_TABLE_NAME);
  return table && join(folder, table);
}

export function readTableFile(path: string): StationTableContent {
  return readStationTable(readWholeFile('station table', path), path);
}
