import type { StationResult } from '@groundshift/solutions';
import { checkMonitorPosition } from '@groundshift/stations';
import type { NamedSeries, NetworkModel } from '@groundshift/store';

/** The solver's own remark on a monitor that is far from its coordinates. It knows no other monitor's. */
const WRONG_STATION = 'wrong-station';

/** Compares a monitor's coordinates in the table with its solution, and names the likely cause of a gap. */
export function withTableCheck(
  { stations }: NetworkModel,
  { station: { name: id, position: marker }, second }: NamedSeries,
  result: StationResult,
): StationResult {
  const found = result.solutions.find(({ position }) => position)?.position;
  if (second || !marker || !found) return result;
  const warning = checkMonitorPosition({ id, marker, found }, () =>
    stations.flatMap(({ name, position }) => (position ? { id: name, marker: position } : [])),
  );
  if (!warning) return result;
  const others = result.warnings.filter(({ code }) => code !== WRONG_STATION);
  const code = others.length < result.warnings.length ? WRONG_STATION : warning.code;
  return { ...result, warnings: [...others, { ...warning, code }] };
}
