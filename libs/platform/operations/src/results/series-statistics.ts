import { type Mode, MODES } from '@groundshift/solutions';
import { enuSeries, type StoredSolution } from '@groundshift/store';
import {
  concatenated,
  type Series,
  weeklyRepeatability,
  type WrmsMm,
} from '@groundshift/time-series';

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

/** The same of a series that comes in parts. It keeps only their columns. */
export class GatheredWrms {
  private readonly parts = new Map<Mode, Series[]>(MODES.map((mode) => [mode, []]));

  add(solutions: StoredSolution[]): void {
    for (const [mode, parts] of this.parts)
      parts.push(enuSeries(solutions.filter((one) => one.mode === mode)));
  }

  get result(): Partial<Record<Mode, WrmsMm>> {
    return wrmsOfModes((mode) => concatenated(this.parts.get(mode) ?? []));
  }
}
