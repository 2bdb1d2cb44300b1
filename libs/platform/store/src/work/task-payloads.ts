import type { GpsTime } from '@groundshift/geodesy';
import type { LiveView } from '@groundshift/live';

/**
 * What each kind of task works on. Two tasks of a network with equal payloads are the same task.
 * Tasks with the same `start` can share a job, and the latest `start` goes first.
 */
export interface TaskPayloads {
  /** Reads an original. */
  file: { fileId: string };
  /** Joins what streams gave in the quarter hour `start`, and closes a session that ends with it. */
  seal: { start: GpsTime };
  /** Joins the bytes that a stream gave in the hour `start` into a file. */
  archive: { sourceId: string; start: GpsTime };
  /** Measures the quality of a station's observations on the day `start`. */
  quality: { stationId: number; start: GpsTime };
  /** Estimates the references that the table leaves blank. */
  coordinates: Record<string, never>;
  /** Builds the residual product of the session `start`. */
  session: { start: GpsTime };
  /** Solves a monitor or a pair in the session `start`. */
  solution: { seriesId: number; start: GpsTime };
  /** Moves a trailing window of the streams on, and builds its residual product. */
  'live-window': { view: LiveView };
  /** Solves the monitors that have new epochs in that window. */
  'live-positions': { view: LiveView };
  /** Judges the rules on sudden movement at a station whose live movements have changed. */
  'live-alarms': { stationId: number };
  /** Sends what is due on an alarm channel. */
  deliver: { channelId: string };
  /** Settles a series' origin, computes its statistics and judges its alarms. */
  series: { seriesId: number };
  /** Judges a rule on the settlement of two stations. */
  settlement: { ruleId: string };
}

export type TaskKind = keyof TaskPayloads;

/** A kind with its payload. Testing `kind` narrows `payload`. */
export type OwedTask<Kind extends TaskKind = TaskKind> = {
  [One in Kind]: { kind: One; payload: TaskPayloads[One] };
}[Kind];

export function task<Kind extends TaskKind>(
  kind: Kind,
  payload: TaskPayloads[Kind],
): OwedTask<Kind> {
  return { kind, payload };
}

/** The table keeps `start` in a column of its own, for its indexes. This puts it back. */
export const WHOLE_PAYLOAD = `CASE WHEN start_time = 0 THEN payload
  ELSE payload || jsonb_build_object('start', start_time) END`;
