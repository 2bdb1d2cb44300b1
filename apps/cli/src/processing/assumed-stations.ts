import type { Warning } from '@groundshift/diagnostics';
import { inferStations, StationMatcher, type Station } from '@groundshift/stations';
import type { Recording } from '@groundshift/store';

export const ASSUMED_TABLE = 'assumed-stations.csv';

/** In a list that gives coordinates for some stations, only those can be references. */
function withRoles(listed: Station[], recordings: Recording[]): Station[] {
  const matcher = new StationMatcher(listed.map(({ id, position }) => ({ name: id, position })));
  const dualFrequency = new Set(
    recordings.filter((one) => one.dualFrequency).map((one) => matcher.match(one).station?.name),
  );
  const allBlank = listed.every(({ position }) => !position);
  return listed.map((station) => {
    const isReference = dualFrequency.has(station.id) && (allBlank || station.position);
    return { ...station, role: isReference ? 'reference' : 'monitor' };
  });
}

/** A table from the data alone, or the roles for a list that has none. */
export function assumeStations(
  recordings: Recording[],
  listed?: Station[],
  rivalIds?: string[][],
): { stations: Station[]; warning: Warning } {
  const stations = listed ? withRoles(listed, recordings) : inferStations(recordings, rivalIds);
  const idsOf = (wanted: Station['role']): string =>
    stations.flatMap(({ id, role }) => (role === wanted ? id : [])).join(', ') || 'none';
  const message =
    `${listed ? 'The station table has no roles' : 'There is no station table'}, so they are assumed ` +
    `from the data. References (dual frequency): ${idsOf('reference')}. Monitors: ${idsOf('monitor')}. ` +
    `The table is written to ${ASSUMED_TABLE} in the output folder: correct it and pass it with --stations.`;
  return { stations, warning: { code: 'stations-assumed', message } };
}
