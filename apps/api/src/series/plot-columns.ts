import type { PlotView } from '@groundshift/contracts';
import type { StoredSolution } from '@groundshift/store';
import { COMPONENTS } from '@groundshift/time-series';
import { calendarSeconds } from '../http/period';
import { roundedMm } from './solution-view';
import { thinnedIndices } from './thinning';

function hasOffset(solution: StoredSolution): solution is Required<StoredSolution> {
  return solution.offsetMm !== undefined;
}

export function plotColumns(
  solutions: StoredSolution[],
  mostPoints: number,
): Omit<PlotView, 'station' | 'mode' | 'session_s'> {
  const points = solutions.filter(hasOffset);
  const offsetsMm = COMPONENTS.map((component) =>
    points.map(({ offsetMm }) => offsetMm[component]),
  );
  const kept = thinnedIndices(offsetsMm, mostPoints).map((index) => points[index]);
  const columns = (field: 'offsetMm' | 'sigmaMm'): number[][] =>
    COMPONENTS.map((component) => kept.map((point) => roundedMm(point[field][component])));
  const [east, north, up] = columns('offsetMm');
  const sigmasMm = columns('sigmaMm');
  return {
    total: points.length,
    rejected: solutions.filter(({ position }) => !position).length,
    time: kept.map(({ start }) => calendarSeconds(start)),
    east_mm: east,
    north_mm: north,
    up_mm: up,
    sigma_east_mm: sigmasMm[0],
    sigma_north_mm: sigmasMm[1],
    sigma_up_mm: sigmasMm[2],
    fixed: kept.map(({ status }) => status === 'fixed'),
  };
}
