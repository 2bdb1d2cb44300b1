import type { GpsTime } from '@groundshift/geodesy';
import { movementsOf } from '@groundshift/solutions';
import {
  namedSeriesOf,
  type NetworkModel,
  type News,
  type SessionResult,
} from '@groundshift/store';

/** The events for a session's results, of which those of the series `changed` are new. */
export function solutionNews(
  network: NetworkModel,
  start: GpsTime,
  results: SessionResult[],
  changed: number[],
): News[] {
  if (changed.length === 0) return [];
  const moved = results.flatMap(({ seriesId, solutions }) =>
    (changed.includes(seriesId) ? movementsOf(solutions) : []).flatMap((movement): News[] => {
      const station = namedSeriesOf(network).find((one) => one.seriesId === seriesId)?.name;
      return station ? [{ type: 'movement', station, source: 'session', movement }] : [];
    }),
  );
  return [{ type: 'solutions', start, seriesIds: changed }, ...moved];
}
