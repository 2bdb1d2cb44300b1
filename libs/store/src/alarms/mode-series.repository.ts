import type { SessionOutcome } from '@groundshift/alarms';
import type { Mode } from '@groundshift/mixed-mode';
import { offsetsFrom } from '@groundshift/stations';
import { type Series, seriesOf, type SeriesPoint } from '@groundshift/time-series';
import { packColumns, unpackColumns } from '../packed-columns';
import { ALL_TIME, type StoredSeries } from '../series.repository';
import type { Sql } from '../sql';

export interface ModeSeries {
  series: Series;
  /** Ascending, rejected ones included. */
  sessions: SessionOutcome[];
}

export type SeriesByMode = Partial<Record<Mode, ModeSeries>>;

const COLUMNS = [
  'start_time',
  'end_time',
  `(status = 'fixed')::int`,
  'x_m',
  'y_m',
  'z_m',
  'sigma_east_m',
  'sigma_north_m',
  'sigma_up_m',
];

const PACKED_SOLUTIONS = `
  SELECT mode::text, ${packColumns(COLUMNS, 'start_time')} AS packed
  FROM solutions s
  WHERE series_id = $1 AND s.mode = ANY('{direct,corrected,dual}'::solution_mode[])
    AND start_time >= $2 AND start_time < $3 AND current
  GROUP BY s.mode`;

function unpack(packed: Buffer, origin: StoredSeries['origin']): ModeSeries {
  const offsetOf = origin && offsetsFrom(origin);
  const points: SeriesPoint[] = [];
  const sessions: SessionOutcome[] = [];
  const columns = unpackColumns(packed, COLUMNS.length);
  for (const row of columns[0].keys()) {
    const [start, end, fixed, x, y, z, east, north, up] = columns.map((column) => column[row]);
    sessions.push({ start, end, fixed: fixed === 1 });
    if (!offsetOf || Number.isNaN(x)) continue;
    const sigmaMm = { east: east * 1000, north: north * 1000, up: up * 1000 };
    points.push({ time: (start + end) / 2, offsetMm: offsetOf([x, y, z]), sigmaMm });
  }
  return { series: seriesOf(points), sessions };
}

/** Reads whole series for their statistics. */
export class ModeSeriesRepository {
  constructor(private readonly sql: Sql) {}

  /** The current solutions of each mode that has any. */
  async of(
    { id, origin }: Pick<StoredSeries, 'id' | 'origin'>,
    period = ALL_TIME,
  ): Promise<SeriesByMode> {
    const values = [id, period.start, period.end];
    const rows = await this.sql.rows<{ mode: Mode; packed: Buffer }>(PACKED_SOLUTIONS, values);
    return Object.fromEntries(rows.map(({ mode, packed }) => [mode, unpack(packed, origin)]));
  }
}
