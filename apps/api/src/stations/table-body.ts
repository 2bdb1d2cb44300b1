import { z } from 'zod';
import { type ChangeStation, type StationRow, stationRowsSchema } from '@groundshift/contracts';
import { InputError } from '@groundshift/diagnostics';
import { readStationTable, type Station, type StationTableContent } from '@groundshift/stations';
import { type CsvCell, csvLine } from '@groundshift/tables';
import { parseJson } from '../http/request-body';
import { invalidRequest } from '../http/validation.pipe';

const TABLE = 'the station table';
const CARTESIAN = ['x', 'y', 'z'] as const;
const GEODETIC = ['latitude', 'longitude', 'height'] as const;
const ANTENNA = ['antenna', 'antenna_serial', 'antenna_height', 'valid_from'] as const;

const wrappedRowsSchema = z.strictObject({ stations: stationRowsSchema });

/** In a table that people typed, `1.234` might be a thousand and more. In JSON it never is. */
function unambiguous(value: CsvCell): CsvCell {
  return typeof value === 'number' ? String(value).replace(/\.\d{3}$/, '$&0') : value;
}

/** Goes by way of CSV, so that both forms pass the same checks. */
function readRows(rows: StationRow[]): StationTableContent {
  const given = [CARTESIAN, GEODETIC, ANTENNA].filter((group) =>
    rows.some((row) => group.some((column) => (row[column] ?? undefined) !== undefined)),
  );
  const columns = ['id', 'role', ...given.flat()] as const;
  const lines = [columns, ...rows.map((row) => columns.map((column) => unambiguous(row[column])))];
  try {
    return readStationTable(Buffer.from(lines.map(csvLine).join('')), TABLE);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const row = rows[(error.place.line ?? 0) - 2] as StationRow | undefined;
    throw new InputError(error.code, error.reason, { file: row ? `station ${row.id}` : TABLE });
  }
}

function jsonRows(text: string): StationRow[] {
  const body = parseJson(text);
  const parsed = (Array.isArray(body) ? stationRowsSchema : wrappedRowsSchema).safeParse(body);
  if (!parsed.success) throw invalidRequest(parsed.error.issues);
  return Array.isArray(parsed.data) ? parsed.data : parsed.data.stations;
}

/** JSON or any usual form of CSV, told apart by content because clients label bodies carelessly. */
export function readTableBody(bytes: Buffer): StationTableContent {
  const text = bytes.toString();
  if (/^\s*[[{]/.test(text)) return readRows(jsonRows(text));
  const table = readStationTable(bytes, TABLE);
  if (table.hasRoles) return table;
  const reason = 'it needs a column `role`, with `reference` or `monitor` for each station';
  throw new InputError('table-header', reason, { file: TABLE });
}

/** What the changes leave unnamed stays exactly as it is. */
export function changedStation(station: Station, changes: ChangeStation): Station {
  const { role = station.role, antenna_history: history, ...coordinates } = changes;
  const entries = history?.length ? history : [{}];
  const rows = entries.map((entry) => ({ id: station.id, role, ...coordinates, ...entry }));
  const [given] = readRows(rows).stations;
  return {
    id: station.id,
    role,
    position: Object.keys(coordinates).length > 0 ? given.position : station.position,
    antennaHistory: history ? given.antennaHistory : station.antennaHistory,
  };
}

/** An id as the station table would have it, or the reason why it would not. */
export function checkedId(id: string): string {
  return readRows([{ id, role: 'monitor' }]).stations[0].id;
}
