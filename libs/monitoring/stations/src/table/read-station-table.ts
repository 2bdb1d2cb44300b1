import { InputError, placed, type InputPlace, type Warning } from '@groundshift/diagnostics';
import {
  couldBeThousands,
  decimalMarkOf,
  readSheet,
  type Sheet,
  type SheetRow,
} from '@groundshift/tables';
import type { Station } from '../station';
import {
  CARTESIAN_COLUMNS,
  findColumns,
  GEODETIC_COLUMNS,
  scoreStationHeader,
  type Columns,
} from './headings';
import { refuseSwappedRow } from './position';
import { RowReader, type TableLayout } from './row-reader';
import { readStations } from './station-rows';

export interface StationTableContent {
  stations: Station[];
  /**
   * False for a list without a role column. Stations with coordinates are then marked as references
   * and the others as monitors, until the data tells which have two frequencies.
   */
  hasRoles: boolean;
  warnings: Warning[];
}

const NO_HEADER =
  'no header row found; a station table begins with id,role,x,y,z or id,role,latitude,longitude,height';
const NUMBER_COLUMNS = [...CARTESIAN_COLUMNS, ...GEODETIC_COLUMNS, 'antenna_height'] as const;
const SEA_LEVEL_HEADING = /elev|alt|高程/i;

function warning(code: string, message: string, place: InputPlace): Warning {
  return { code, message: placed(message, place), ...place };
}

/** Joins a second line of headings, such as `(m)` under `X`, to the first. */
function withUnitsRow(sheet: Sheet, file: string): Sheet {
  const { header, rows } = sheet;
  const { id, role } = findColumns(header.cells, { file, line: header.line });
  const below = rows.at(0)?.cells ?? [];
  const isUnit = (cell = ''): boolean => /^(|[([].*[)\]])$/.test(cell);
  const isUnitsRow =
    below.length > 0 &&
    [id, role].every((column) => isUnit(below[column?.index ?? -1])) &&
    !/\d/.test(below.join(''));
  if (!isUnitsRow) return sheet;
  const cells = header.cells.map((cell, at) =>
    below[at] ? `${cell} (${below[at].replace(/[()[\]]/g, '')})` : cell,
  );
  return { ...sheet, header: { ...header, cells }, rows: rows.slice(1) };
}

/** One coordinate column without the others means that a heading was not understood. */
function refusePartialCoordinates(columns: Columns, place: InputPlace): void {
  const kinds = [CARTESIAN_COLUMNS, GEODETIC_COLUMNS].map((names) => ({
    found: names.filter((name) => columns[name]),
    missing: names.filter((name) => !columns[name]),
  }));
  const partial = kinds.find(({ found }) => found.length > 0);
  if (!partial || kinds.some(({ missing }) => missing.length === 0)) return;
  const reason = `the header has ${partial.found.join(' and ')} but no column ${partial.missing.join(' or ')}`;
  throw new InputError('table-header', reason, place);
}

function refuseLongRows({ header, rows }: Sheet, file: string): void {
  const width = header.cells.findLastIndex((cell) => cell !== '') + 1;
  const long = rows.find(({ cells }) => cells.slice(width).some((cell) => cell !== ''));
  if (!long) return;
  throw new InputError(
    'table-row',
    `the row has ${long.cells.length} cells but the header has ${width}; a value that holds the separator, such as a decimal comma, needs quotation marks`,
    { file, line: long.line },
  );
}

function decimalMarksOf(rows: SheetRow[], columns: Columns): TableLayout['decimalMarks'] {
  const numbers = rows.flatMap(({ cells }) =>
    NUMBER_COLUMNS.map((name) => cells[columns[name]?.index ?? -1] ?? ''),
  );
  return new Set(numbers.filter((cell) => !couldBeThousands(cell)).map(decimalMarkOf));
}

function headerWarnings({ cells }: SheetRow, columns: Columns, place: InputPlace): Warning[] {
  const warnings: Warning[] = [];
  const used = Object.values(columns).map(({ index }) => index);
  const unused = cells.filter((cell, index) => cell !== '' && !used.includes(index));
  if (unused.length > 0)
    warnings.push(
      warning(
        'unused-columns',
        `columns not used: ${unused.map((cell) => `"${cell}"`).join(', ')}`,
        place,
      ),
    );
  if (columns.latitude && columns.height && SEA_LEVEL_HEADING.test(columns.height.heading))
    warnings.push(
      warning(
        'height-assumed',
        `"${columns.height.heading}" is taken as height above the ellipsoid, not above sea level`,
        place,
      ),
    );
  if (!columns.role)
    warnings.push(
      warning(
        'roles-assumed',
        'there is no role column, so roles are assumed; add one that says reference or monitor',
        place,
      ),
    );
  return warnings;
}

function contentWarnings(sheet: Sheet, stations: Station[], file: string): Warning[] {
  const warnings = sheet.comments
    .filter(({ cells }) => /^#\S/.test(cells[0]) && cells.filter((cell) => cell !== '').length > 1)
    .map(({ line, cells }) =>
      warning(
        'row-skipped',
        `the row ${cells[0]} is skipped as a comment; if that is an id, write '${cells[0]}`,
        { file, line },
      ),
    );
  const foreign = stations.find(({ id }) => /[^ -~]/.test(id));
  if (foreign && sheet.assumedEncoding)
    warnings.push(
      warning(
        'encoding-assumed',
        `read as ${sheet.assumedEncoding}, which gives the id ${foreign.id}; if that is wrong, save the table as UTF-8`,
        { file },
      ),
    );
  return warnings;
}

/** Reads a station table in any usual form. What is ambiguous or impossible is an `InputError`. */
export function readStationTable(bytes: Uint8Array, file: string): StationTableContent {
  const found = readSheet(bytes, file, scoreStationHeader);
  if (!found) throw new InputError('table-header', NO_HEADER, { file });
  const sheet = withUnitsRow(found, file);
  const place = { file, line: sheet.header.line };
  const columns = findColumns(sheet.header.cells, place);
  refusePartialCoordinates(columns, place);
  refuseLongRows(sheet, file);
  if (sheet.rows.length === 0)
    throw new InputError('table-empty', 'no station follows the header', place);

  const layout = { file, columns, decimalMarks: decimalMarksOf(sheet.rows, columns) };
  const rows = sheet.rows.map((row) => new RowReader(row, layout));
  const hasRoles = columns.role !== undefined;
  const stations = readStations(rows, hasRoles);
  refuseSwappedRow(rows);
  const warnings = [
    ...headerWarnings(sheet.header, columns, place),
    ...contentWarnings(sheet, stations, file),
  ];
  return { stations, hasRoles, warnings };
}
