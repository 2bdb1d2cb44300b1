import { parseGpsTime, type GpsTime } from '@groundshift/geodesy';
import type { Analysis, Series } from '@groundshift/time-series';

/** A series with its analysis. */
export interface AnalysedSeries {
  series: Series;
  analysis: Analysis;
}

export interface SessionOutcome {
  start: GpsTime;
  end: GpsTime;
  fixed: boolean;
  /** Whether the network's own check named this reference as moved. */
  namedAsMoved?: boolean;
}

/** What is known of a station, or of the second station of a pair against the first. */
export interface Evidence extends AnalysedSeries {
  /** For messages. */
  name: string;
  /** Ascending, rejected ones included. */
  sessions: readonly SessionOutcome[];
}

/** Reads a time that an analysis or a validated rule holds. */
export function timeOf(text: string): GpsTime {
  const time = parseGpsTime(text);
  if (time === undefined) throw new RangeError(`Not a GPS time: ${text}`);
  return time;
}
