import { type Ecef, type GpsTime, spanAround } from '@groundshift/geodesy';
import { type EpochPositions, type Mode, MODES_BEST_FIRST } from '@groundshift/solutions';
import { mean, min } from 'd3-array';
import { offsetsFrom, type SeriesOrigin } from './origin';
import { byComponent, type ByComponent, COMPONENTS } from './series';

/** A position at one epoch, or the mean of those in a span that starts at `time`. */
export interface EpochRow {
  time: GpsTime;
  mode: Mode;
  status: 'fixed' | 'float';
  position: Ecef;
  offsetMm: ByComponent;
  sigmaMm: ByComponent;
  satellites: number;
  /** Errors last about this long. */
  correlationS: number;
}

export function epochRows(epochs: EpochPositions, origin: SeriesOrigin): EpochRow[] {
  const { mode, positionsM, sigmasM, correlationS } = epochs;
  const offsetOf = offsetsFrom(origin);
  return Array.from(epochs.times, (time, i) => {
    const position: Ecef = [positionsM[3 * i], positionsM[3 * i + 1], positionsM[3 * i + 2]];
    return {
      time,
      mode,
      status: epochs.fixed[i] ? 'fixed' : 'float',
      position,
      offsetMm: offsetOf(position),
      sigmaMm: byComponent((c) => 1000 * sigmasM[3 * i + COMPONENTS.indexOf(c)]),
      satellites: epochs.satellites[i],
      correlationS,
    };
  });
}

function rankOf({ mode, status }: EpochRow): number {
  return MODES_BEST_FIRST.indexOf(mode) + (status === 'fixed' ? 0 : MODES_BEST_FIRST.length);
}

/** Of the best kind of rows alone, since floats and other modes have offsets of their own. */
function meanRow(time: GpsTime, all: readonly EpochRow[]): EpochRow {
  const best = min(all, rankOf);
  const rows = all.filter((row) => rankOf(row) === best);
  const weights = rows.map(({ sigmaMm }) => Math.hypot(...Object.values(sigmaMm), 1e-3) ** -2);
  const total = weights.reduce((sum, weight) => sum + weight);
  // About the first row, which keeps the digits of geocentric coordinates.
  const meanOf = (valueOf: (row: EpochRow) => number): number =>
    valueOf(rows[0]) +
    rows.reduce((sum, row, i) => sum + weights[i] * (valueOf(row) - valueOf(rows[0])), 0) / total;
  const spanS = rows[rows.length - 1].time - rows[0].time;
  const independent = Math.min(Math.max(spanS / rows[0].correlationS, 1), rows.length);
  const [x, y, z] = [0, 1, 2].map((axis) => meanOf(({ position }) => position[axis]));
  return {
    ...rows[0],
    time,
    position: [x, y, z],
    offsetMm: byComponent((c) => meanOf(({ offsetMm }) => offsetMm[c])),
    sigmaMm: byComponent((c) => Math.sqrt(meanOf(({ sigmaMm }) => sigmaMm[c] ** 2) / independent)),
    satellites: Math.round(mean(rows, ({ satellites }) => satellites) ?? 0),
  };
}

/** One row for each span of `lengthS` that has any. The batches ascend in time, and may cut a span. */
export async function* averagedRows(
  batches: AsyncIterable<EpochRow[]>,
  lengthS: number,
): AsyncGenerator<EpochRow[]> {
  let open: { start: GpsTime; rows: EpochRow[] } | undefined;
  for await (const batch of batches) {
    const means: EpochRow[] = [];
    for (const row of batch) {
      const { start } = spanAround(row.time, lengthS);
      if (open && open.start !== start) means.push(meanRow(open.start, open.rows));
      if (open?.start !== start) open = { start, rows: [] };
      open.rows.push(row);
    }
    yield means;
  }
  if (open) yield [meanRow(open.start, open.rows)];
}
