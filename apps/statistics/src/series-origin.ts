import { least } from 'd3-array';
import { type Ecef, WEEK_S } from '@groundshift/geodesy';
import { MODES_BEST_FIRST } from '@groundshift/solutions';
import { markerOf, type NamedSeries, type StoredSolution } from '@groundshift/store';
import { originPosition, type SeriesOrigin } from '@groundshift/time-series';

function surveyedPosition({ station, second }: NamedSeries): Ecef | undefined {
  if (!second) return markerOf(station);
  const [from, to] = [station.position, second.position];
  return from && to && [to[0] - from[0], to[1] - from[1], to[2] - from[2]];
}

/**
 * The origin that the solutions so far call for: from the earliest fixed one of the best mode. It is
 * held once that is the series' main mode, or when a week of solutions has brought nothing better.
 * `place` is where a pair's first station lies.
 */
export function chooseOrigin(
  series: NamedSeries,
  solutions: StoredSolution[],
  place?: Ecef,
): SeriesOrigin | undefined {
  const usable = solutions.filter(({ position }) => position);
  const best = least(
    usable,
    (a, b) =>
      Number(b.status === 'fixed') - Number(a.status === 'fixed') ||
      MODES_BEST_FIRST.indexOf(a.mode) - MODES_BEST_FIRST.indexOf(b.mode),
  );
  if (!best?.position || (series.second && !place)) return undefined;
  const position = originPosition(best.position, surveyedPosition(series));
  const mainMode = series.station.role === 'reference' ? 'dual' : 'corrected';
  const spanS = usable[usable.length - 1].end - usable[0].start;
  const held = (best.status === 'fixed' && best.mode === mainMode) || spanS >= WEEK_S;
  return { position, place: place ?? position, held };
}
