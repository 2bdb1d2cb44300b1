import type { StationRow, StationView } from '@groundshift/contracts';

/** The rows of the station table that describe a station. An estimated position stays blank. */
export function rowsOf(station: StationView): StationRow[] {
  const { id, role, x, y, z, position_source, antenna_history } = station;
  const row = { id, role, ...(position_source === 'table' && { x, y, z }) };
  return antenna_history.length === 0
    ? [row]
    : antenna_history.map((entry) => ({ ...row, ...entry }));
}
