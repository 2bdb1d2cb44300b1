import { extent } from 'd3-array';
import { InputError, type Warning } from '@groundshift/diagnostics';
import { DAY_S, formatGpsDate } from '@groundshift/geodesy';
import { ALL_TIME, type NetworkModel, type Store } from '@groundshift/store';

const MOST_CAUSES_SHOWN = 5;

function withCauses(reason: string, warnings: Warning[]): string {
  const causes = warnings
    .filter(({ leftOut, file }) => leftOut && file)
    .slice(0, MOST_CAUSES_SHOWN);
  return [reason, ...causes.map(({ message }) => `  ${message}`)].join('\n');
}

function describeDays(days: number[]): string {
  const [first, last] = extent(days).map((day) => formatGpsDate(day ?? 0));
  return first === last ? first : `${first} to ${last}`;
}

/** Refuses a folder from which no session at all could be solved, and says what it lacks. */
export async function checkUsable(
  store: Store,
  network: NetworkModel,
  file: string,
): Promise<void> {
  const refuse = async (code: string, reason: string): Promise<never> => {
    const warnings = await store.warnings.inPeriod(network.id, ALL_TIME, 10 * MOST_CAUSES_SHOWN);
    throw new InputError(code, withCauses(reason, warnings), { file });
  };
  const stationIds = network.stations.map(({ id }) => id);
  const days = await store.blocks.sessionsOf(stationIds, DAY_S, ALL_TIME);
  if (days.length === 0) {
    const hasAny = (await store.recordings.observed(network.id, { most: 1 })).length > 0;
    return refuse(
      'no-observations',
      hasAny
        ? 'no observation file belongs to a station of the table. Make the ids match the marker names or the file names.'
        : 'no file holds observations. Add RINEX observation files (plain, Hatanaka or packed), or RTCM 3 or UBX logs.',
    );
  }
  const orbitDays = await store.orbits.days(network.id);
  if (days.some((day) => orbitDays.includes(day))) return;
  const found =
    orbitDays.length === 0
      ? 'there is no navigation or SP3 file, so the orbits are unknown'
      : 'the navigation and SP3 files are for other days than the observations';
  return refuse(
    'no-orbits',
    `${found}. Add a RINEX navigation file or SP3 orbits for ${describeDays(days)} to the folder.`,
  );
}
