import type { GpsTime } from '@groundshift/geodesy';
import type { Movement } from '@groundshift/solutions';
import {
  type Analysis,
  type Axis,
  type Load,
  sessionS,
  type AnalysedSeries,
} from '@groundshift/time-series';

export interface SessionOutcome {
  start: GpsTime;
  end: GpsTime;
  /** In any mode. */
  fixed: boolean;
  /** Whether the network's own check named this reference as moved. */
  namedAsMoved?: boolean;
}

/** What is known of a station, or of the second station of a pair against the first. */
export interface Evidence extends AnalysedSeries {
  /** For messages. */
  name: string;
  analysis: Analysis;
  /** Ascending, rejected ones included. */
  sessions: readonly SessionOutcome[];
  /** The station's last epoch, which lies before the end of a session that is still open. */
  lastEpoch?: GpsTime;
  axis?: Axis;
  /** The network's, if a rule needs them. */
  loads?: Load[];
}

/** False while a station that used to fix does not. */
export function isFixedNow({ sessions }: Evidence): boolean {
  return sessions.at(-1)?.fixed !== false || !sessions.some(({ fixed }) => fixed);
}

/** The first movement within the session around `time`. */
export function movedAt({ series, movements = [] }: Evidence, time: GpsTime): Movement | undefined {
  const halfS = sessionS(series) / 2;
  return movements.find((one) => one.time >= time - halfS && one.time < time + halfS);
}

/** The epoch by which the solution of the session around `time` showed what it shows. */
export function knownAt(evidence: Evidence, time: GpsTime): GpsTime {
  const { series, sessions, lastEpoch = Infinity } = evidence;
  const end = sessions.findLast(({ start }) => start <= time)?.end ?? time + sessionS(series) / 2;
  const moved = movedAt(evidence, time);
  return moved?.kind === 'step' ? moved.detected : Math.min(end, lastEpoch);
}

export function dataTimeOf({ sessions, series }: Evidence): GpsTime {
  return sessions.at(-1)?.end ?? series.time[series.time.length - 1];
}
