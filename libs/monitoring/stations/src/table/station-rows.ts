import { distanceM, type Ecef } from '@groundshift/geodesy';
import { groups } from 'd3-array';
import type { AntennaEntry, Station, StationRole } from '../station';
import { folded } from './headings';
import { readPosition } from './position';
import type { RowReader } from './row-reader';

const ROLE_WORDS: Record<StationRole, RegExp> = {
  reference: /^(ref|reference|referenz|base|cors|基准|参考|基)(station|point|站|点)?$/,
  monitor: /^(mon|monitor|monitoring|rover|监测|流动)(station|point|站|点)?$/,
};
const LONGEST_ID = 64;
/** No mast is taller; a larger value is in millimetres or belongs in another column. */
const TALLEST_ANTENNA_M = 30;
const SAME_MARKER_M = 0.0005;

function readId(row: RowReader): string {
  const id = row.text('id');
  if (id === undefined) throw row.fault('table-id', 'the row has values but no id');
  if (id.length > LONGEST_ID || /\p{Cc}/u.test(id))
    throw row.fault('table-id', `an id is one line of at most ${LONGEST_ID} characters`);
  return id.normalize('NFC');
}

function readRole(row: RowReader): StationRole | undefined {
  const text = row.text('role');
  if (text === undefined) return undefined;
  const word = folded(text).replace(/[\s._-]/g, '');
  if (ROLE_WORDS.reference.test(word)) return 'reference';
  if (ROLE_WORDS.monitor.test(word)) return 'monitor';
  throw row.fault('table-role', `the role "${text}" is neither reference nor monitor`);
}

function readAntennaEntry(row: RowReader): AntennaEntry {
  const validFrom = row.date('valid_from');
  const antenna = row.text('antenna')?.replaceAll('\u00a0', ' ');
  const antennaSerial = row.text('antenna_serial');
  if (/\p{Cc}/u.test(`${antenna}${antennaSerial}`))
    throw row.fault('table-value', 'the antenna holds a line break, a tab or a control character');
  const antennaHeightM = row.metres('antenna_height');
  if (antennaHeightM !== undefined && Math.abs(antennaHeightM) > TALLEST_ANTENNA_M)
    throw row.fault(
      'table-value',
      `an antenna_height of ${antennaHeightM} m is not plausible; give it in metres`,
    );
  return {
    ...(validFrom !== undefined && { validFrom }),
    ...(antenna !== undefined && { antenna }),
    ...(antennaSerial !== undefined && { antennaSerial }),
    ...(antennaHeightM !== undefined && { antennaHeightM }),
  };
}

function readHistory(rows: RowReader[]): AntennaEntry[] {
  const entries = rows.map(readAntennaEntry);
  for (const [at, { validFrom }] of entries.entries()) {
    const first = entries.findIndex((entry) => entry.validFrom === validFrom);
    if (first === at) continue;
    throw rows[at].fault(
      'table-duplicate',
      `duplicate id, also on line ${rows[first].place.line}; an id may repeat only with another valid_from`,
    );
  }
  return entries
    .filter((entry) => Object.keys(entry).length > 0)
    .sort((a, b) => (a.validFrom ?? -Infinity) - (b.validFrom ?? -Infinity));
}

/** The value that a station's rows give. Any may leave it blank, but none may contradict another. */
function agreedValue<Value>(
  rows: RowReader[],
  what: string,
  read: (row: RowReader) => Value | undefined,
  isSame: (a: Value, b: Value) => boolean,
): Value | undefined {
  let agreed: { value: Value; row: RowReader } | undefined;
  for (const row of rows) {
    const value = read(row);
    if (value === undefined) continue;
    agreed ??= { value, row };
    if (isSame(agreed.value, value)) continue;
    throw row.fault(
      'table-history',
      `its ${what} differs from that on line ${agreed.row.place.line}; valid_from changes only the antenna, so give a new marker a new id`,
    );
  }
  return agreed?.value;
}

function isSameMarker(a: Ecef, b: Ecef): boolean {
  return distanceM(a, b) < SAME_MARKER_M;
}

function readStation(rows: RowReader[], hasRoles: boolean): Station {
  const antennaHistory = readHistory(rows);
  const position = agreedValue(rows, 'position', readPosition, isSameMarker);
  const role = agreedValue(rows, 'role', readRole, Object.is);
  if (hasRoles && role === undefined)
    throw rows[0].fault(
      'table-role',
      'no role; write reference or monitor, or begin a note with #',
    );
  return {
    id: readId(rows[0]),
    role: role ?? (position ? 'reference' : 'monitor'),
    ...(position && { position }),
    antennaHistory,
  };
}

/** The stations in the order of their first rows. Ids match without regard to case. */
export function readStations(rows: RowReader[], hasRoles: boolean): Station[] {
  return groups(rows, (row) => readId(row).toUpperCase()).map(([, ofStation]) =>
    readStation(ofStation, hasRoles),
  );
}
