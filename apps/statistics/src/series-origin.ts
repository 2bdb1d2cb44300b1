import { least, median } from 'd3-array';
import { DAY_S, type Ecef, type GpsTime, WEEK_S } from '@groundshift/geodesy';
import { MODES_BEST_FIRST } from '@groundshift/solutions';
import {
  markerOf,
  type NamedSeries,
  type StoredSeries,
  type StoredSolution,
} from '@groundshift/store';
import {
  addVectors,
  frameShiftM,
  originPosition,
  type SeriesOrigin,
} from '@groundshift/time-series';

function surveyedPosition({ station, second }: NamedSeries): Ecef | undefined {
  if (!second) return markerOf(station);
  const [from, to] = [station.position, second.position];
  return from && to && [to[0] - from[0], to[1] - from[1], to[2] - from[2]];
}

/** Component by component, so that one poor session does not set a series' zero. */
function medianOf(positions: Ecef[]): Ecef {
  const along = (axis: number): number => median(positions, (position) => position[axis]) as number;
  return [along(0), along(1), along(2)];
}

export function isSettled({ origin, zeroTime }: StoredSeries): boolean {
  return origin?.held === true && (origin.zeroTime ?? null) === zeroTime;
}

/**
 * The origin that the solutions so far call for: the earliest fixed one of the best mode, or after a zero date
 * the median of a day of them. It is held once that is the series' main mode, or when a week of solutions has
 * brought nothing better. `place` is where a pair's first station lies, and `frame` the network's present one.
 */
export function chooseOrigin(
  series: NamedSeries,
  { origin, zeroTime }: StoredSeries,
  solutions: StoredSolution[],
  { place, frame }: { place?: Ecef; frame: number },
): SeriesOrigin | undefined {
  const zero: GpsTime = zeroTime ?? -Infinity;
  const usable = solutions.filter(
    (one): one is StoredSolution & { position: Ecef } =>
      one.position !== undefined && one.end > zero,
  );
  const best = least(
    usable,
    (a, b) =>
      Number(b.status === 'fixed') - Number(a.status === 'fixed') ||
      MODES_BEST_FIRST.indexOf(a.mode) - MODES_BEST_FIRST.indexOf(b.mode),
  );
  if (!best || (series.second && !place)) return undefined;
  const inFirstFrame = (position: Ecef, own = 0): Ecef =>
    addVectors(position, frameShiftM(origin ?? {}, own), -1);
  const surveyed = surveyedPosition(series);
  const firstDay = usable.filter(
    ({ mode, status, start }) =>
      mode === best.mode && status === best.status && start < best.start + DAY_S,
  );
  const position =
    zeroTime === null
      ? originPosition(
          inFirstFrame(best.position, best.frame),
          surveyed && inFirstFrame(surveyed, frame),
        )
      : medianOf(firstDay.map((one) => inFirstFrame(one.position, one.frame)));
  const mainMode = series.station.role === 'reference' ? 'dual' : 'corrected';
  const { end } = usable[usable.length - 1];
  const isBest =
    (best.status === 'fixed' && best.mode === mainMode) || end - usable[0].start >= WEEK_S;
  // A series that had no origin when the frame changed must wait for a solution in the new one.
  const isInFrame = (best.frame ?? 0) === frame || origin?.shiftsM !== undefined;
  const held = isBest && isInFrame && (zeroTime === null || end >= best.start + DAY_S);
  return {
    position,
    place: place ?? position,
    held,
    zeroTime: zeroTime ?? undefined,
    shiftsM: origin?.shiftsM,
  };
}
