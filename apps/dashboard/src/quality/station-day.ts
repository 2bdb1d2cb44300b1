import type { CoverageView } from '@groundshift/contracts';
import { percent } from '@groundshift/presentation';

export type StationCoverage = CoverageView['stations'][number];

export const DAY_STATES = {
  fixed: 'All fixed',
  float: 'Some float or rejected',
  rejected: 'All rejected',
  unsolved: 'Not solved',
  absent: 'No data',
};
export type DayState = keyof typeof DAY_STATES;

export function stateOf(
  { completeness, fixed, float, rejected }: StationCoverage,
  day: number,
): DayState {
  const unfixed = float[day] + rejected[day];
  if (fixed[day] > 0) return unfixed === 0 ? 'fixed' : 'float';
  if (float[day] > 0) return 'float';
  if (completeness[day] === null) return 'absent';
  return rejected[day] > 0 ? 'rejected' : 'unsolved';
}

export function describeDay(station: StationCoverage, day: number): string {
  if (stateOf(station, day) === 'absent') return 'no data';
  const counts = (['fixed', 'float', 'rejected'] as const)
    .filter((status) => station[status][day] > 0)
    .map((status) => `${station[status][day]} ${status}`);
  return `${percent(station.completeness[day])} of the day observed, ${counts.join(', ') || 'not solved'}`;
}
