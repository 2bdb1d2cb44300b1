import { LONG_NAME, type RecordingIdentity, RINEX_NAME_ENDING, stationKey } from './match-station';
import type { Station } from './station';

/** What receivers write when nobody has named the station. */
const PLACEHOLDER_MARKER = /^(UNKNOWN|DEFAULT|NONE|MARKER|STATION|0+)$/;

function inferredId({ name, markerName = '' }: RecordingIdentity): string {
  const fileName = stationKey(name).replace(/.*[/\\]/, '');
  const marker = stationKey(markerName);
  const markerIsId =
    /^[\p{L}\p{N}][\p{L}\p{N}_-]*$/u.test(marker) && !PLACEHOLDER_MARKER.test(marker);
  if (LONG_NAME.test(marker)) return marker.slice(4, 6) === '00' ? marker.slice(0, 4) : marker;
  if (markerIsId && fileName.startsWith(marker)) return marker;
  if (RINEX_NAME_ENDING.test(fileName.slice(4))) return fileName.slice(0, 4);
  return markerIsId ? marker : (/^[\p{L}\p{N}]+/u.exec(fileName)?.[0] ?? fileName);
}

/**
 * A table for data that came without one: dual-frequency stations are references, the rest monitors.
 * Coordinates stay blank, because a header's may be metres off.
 */
export function inferStations(
  recordings: (RecordingIdentity & { dualFrequency: boolean })[],
): Station[] {
  const references = new Set(recordings.filter((one) => one.dualFrequency).map(inferredId));
  return [...new Set(recordings.map(inferredId))]
    .sort()
    .sort((a, b) => Number(references.has(b)) - Number(references.has(a)))
    .map((id) => ({ id, role: references.has(id) ? 'reference' : 'monitor', antennaHistory: [] }));
}
