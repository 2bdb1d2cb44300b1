import type { PlotView } from '@groundshift/contracts';
import { offsetsFrom, type SeriesOrigin } from '@groundshift/stations';
import { COMPONENTS } from '@groundshift/time-series';
import { calendarSeconds } from '../http/period';
import type { SolutionColumns } from './history.repository';
import { roundedMm } from './solution-view';
import { thinnedIndices } from './thinning';

export function plotColumns(
  { start, positionM: [x, y, z], sigmaM, fixed, rejected }: SolutionColumns,
  origin: SeriesOrigin | null,
  mostPoints: number,
): Omit<PlotView, 'station' | 'mode' | 'session_s'> {
  const offsetOf = origin && offsetsFrom(origin);
  const offsets = offsetOf ? Array.from(x, (_, row) => offsetOf([x[row], y[row], z[row]])) : [];
  const offsetsMm = COMPONENTS.map((component) => offsets.map((offset) => offset[component]));
  const kept = thinnedIndices(offsetsMm, mostPoints);
  const [east, north, up] = offsetsMm.map((column) => kept.map((row) => roundedMm(column[row])));
  const sigmasMm = sigmaM.map((column) => kept.map((row) => roundedMm(column[row] * 1000)));
  return {
    total: offsets.length,
    rejected,
    time: kept.map((row) => calendarSeconds(start[row])),
    east_mm: east,
    north_mm: north,
    up_mm: up,
    sigma_east_mm: sigmasMm[0],
    sigma_north_mm: sigmasMm[1],
    sigma_up_mm: sigmasMm[2],
    fixed: kept.map((row) => fixed[row] === 1),
  };
}
