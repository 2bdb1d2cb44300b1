import { HOUR_S, type TimeSpan } from '@groundshift/geodesy';
import type { Closeup, ReportStation } from '@groundshift/report';
import type { NamedSeries, NetworkModel } from '@groundshift/store';
import { timeOf } from '@groundshift/time-series';
import type { EpochOperations } from './epoch.operations';

/** Epochs are drawn for so long before and after a movement. */
const MARGIN_S = 2 * HOUR_S;
/** Each costs a solve or two, and some 20 kB of the report. */
export const MOST_CLOSEUPS = 40;
const MOST_CLOSEUPS_OF_A_STATION = 5;
/** A smaller step between two sessions is lost in the noise of single epochs. */
const LEAST_SHOWN_STEP_MM = 20;

/** The latest movements within sessions, and the latest large step that fell between two. */
function spansOf({ movements, analysis }: ReportStation): TimeSpan[] {
  const spans = (movements ?? []).map(({ time, end }) => ({
    start: timeOf(time),
    end: timeOf(end),
  }));
  const step = analysis?.steps.findLast(
    ({ source, size_mm }) =>
      source === 'detected' && Math.hypot(...Object.values(size_mm ?? {})) >= LEAST_SHOWN_STEP_MM,
  );
  const time = step && timeOf(step.time);
  if (time !== undefined && spans.every(({ end }) => end < time - MARGIN_S))
    spans.push({ start: time, end: time });
  const joined: TimeSpan[] = [];
  for (const { start, end } of spans) {
    const last = joined.at(-1);
    if (last && start - MARGIN_S < last.end && end - last.start < 48 * HOUR_S)
      last.end = end + MARGIN_S;
    else joined.push({ start: start - MARGIN_S, end: end + MARGIN_S });
  }
  return joined.slice(-MOST_CLOSEUPS_OF_A_STATION);
}

/** The positions by epoch around a station's movements. A reference has none. */
export async function closeupsOf(
  epochs: EpochOperations,
  network: NetworkModel,
  named: NamedSeries,
  station: ReportStation,
): Promise<Closeup[]> {
  if (!named.second && named.station.role === 'reference') return [];
  const closeups: Closeup[] = [];
  for (const span of spansOf(station)) {
    const rows: Closeup['epochs'] = [];
    for await (const batch of epochs.rows(network, named, span)) {
      for (const { time, offsetMm, mode, status } of batch)
        rows.push({ time, offsetMm, mode, status });
    }
    if (rows.length > 0) closeups.push({ span, epochs: rows });
  }
  return closeups;
}
