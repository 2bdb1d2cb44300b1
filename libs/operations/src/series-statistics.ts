import { type Mode, MODES } from '@groundshift/mixed-mode';
import type { StoredSolution } from '@groundshift/store';
import { type Series, seriesOf, weeklyRepeatability, type WrmsMm } from '@groundshift/time-series';

/** The solutions of one mode that have coordinates, each at the middle of its session. */
function enuSeries(solutions: StoredSolution[], wanted: Mode): Series {
  return seriesOf(
    solutions.flatMap(({ mode, start, end, offsetMm, sigmaMm }) =>
      mode === wanted && offsetMm && sigmaMm ? { time: (start + end) / 2, offsetMm, sigmaMm } : [],
    ),
  );
}

/** Weekly WRMS of each mode that has a week with enough solutions. */
export function wrmsOfModes(
  seriesIn: (mode: Mode) => Series | undefined,
): Partial<Record<Mode, WrmsMm>> {
  return Object.fromEntries(
    MODES.flatMap((mode) => {
      const series = seriesIn(mode);
      const repeatability = series && weeklyRepeatability(series);
      return repeatability ? [[mode, repeatability.wrmsMm] as const] : [];
    }),
  );
}

export function wrmsByMode(solutions: StoredSolution[]): Partial<Record<Mode, WrmsMm>> {
  return wrmsOfModes((mode) => enuSeries(solutions, mode));
}
