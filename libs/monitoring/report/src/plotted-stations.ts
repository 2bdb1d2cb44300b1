import { max, sort } from 'd3-array';
import type { Alarm } from '@groundshift/alarms';
import { hasMoved, summariseMotion, urgencyOf } from '@groundshift/time-series';
import type { ReportStation } from './report-data';
import { sessionCount } from './station-solutions';

/** Keeps the plots of a large network to a few megabytes, which can be mailed and printed. */
const MOST_PLOTTED_SESSIONS = 15_000;
/** A plot of more sessions is thinned, and is no larger than one of this many. */
const SESSIONS_IN_A_FULL_PLOT = 300;
/** A station's axes and labels take as much room as this many sessions. */
const SESSIONS_FOR_AXES = 25;

/**
 * All the stations, if there is room. Otherwise at least fifty: those with an alarm first, then
 * those that moved, then those that scatter most. They keep their order.
 */
export function plottedStations(stations: ReportStation[], alarms: Alarm[]): ReportStation[] {
  const sessions = max(stations, ({ solutions }) => sessionCount(solutions)) ?? 0;
  const room =
    MOST_PLOTTED_SESSIONS / Math.min(sessions + SESSIONS_FOR_AXES, SESSIONS_IN_A_FULL_PLOT);
  const alarmed = new Set(alarms.flatMap(({ station, other_station }) => [station, other_station]));
  const ranked = sort(
    stations,
    ({ id }) => -Number(alarmed.has(id)),
    ({ analysis }) => -Number(hasMoved(summariseMotion(analysis))),
    ({ analysis }) => -urgencyOf(summariseMotion(analysis)),
    ({ wrmsMm }) => -((wrmsMm.corrected ?? wrmsMm.direct)?.position ?? 0),
  );
  const chosen = new Set(ranked.slice(0, room));
  return stations.filter((station) => chosen.has(station));
}
