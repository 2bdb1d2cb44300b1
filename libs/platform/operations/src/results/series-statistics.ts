import { type Mode, MODES } from '@groundshift/solutions';
import { enuSeries, type StoredSolution } from '@groundshift/store';
import { type Series, weeklyRepeatability, type WrmsMm } from '@groundshift/time-series';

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
  return wrmsOfModes((mode) => enuSeries(solutions.filter((one) => one.mode === mode)));
}
