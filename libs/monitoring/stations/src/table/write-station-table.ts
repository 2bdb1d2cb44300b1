import { formatGpsTime } from '@groundshift/geodesy';
import { csvLine, type CsvCell } from '@groundshift/tables';
import type { AntennaEntry, Station } from '../station';

const STATION_HEADINGS = ['id', 'role', 'x', 'y', 'z'];
const ANTENNA_HEADINGS = ['antenna', 'antenna_height', 'valid_from'];

function antennaCells({ antenna, antennaHeightM, validFrom }: AntennaEntry): CsvCell[] {
  const date = validFrom === undefined ? '' : formatGpsTime(validFrom).replace('T00:00:00Z', '');
  return [antenna, antennaHeightM, date];
}

/** The clean form of the table, to 0.1 mm. It has antenna columns only if a station needs them. */
export function writeStationTable(stations: Station[]): string {
  const hasAntennas = stations.some(({ antennaHistory }) => antennaHistory.length > 0);
  const hasSerials = stations.some(({ antennaHistory }) =>
    antennaHistory.some((one) => one.antennaSerial),
  );
  const rows = stations.flatMap(({ id, role, position, antennaHistory }) => {
    const cells = [id, role, ...(position?.map((metres) => metres.toFixed(4)) ?? ['', '', ''])];
    if (!hasAntennas) return [cells];
    const entries = antennaHistory.length > 0 ? antennaHistory : [{}];
    return entries.map((entry) => [
      ...cells,
      ...antennaCells(entry),
      ...(hasSerials ? [entry.antennaSerial] : []),
    ]);
  });
  const headings = hasAntennas
    ? [...STATION_HEADINGS, ...ANTENNA_HEADINGS, ...(hasSerials ? ['antenna_serial'] : [])]
    : STATION_HEADINGS;
  return [headings, ...rows].map(csvLine).join('');
}
