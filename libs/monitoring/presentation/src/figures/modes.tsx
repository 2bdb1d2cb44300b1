import type { VNode } from 'preact';
import type { GpsTime } from '@groundshift/geodesy';
import { type Mode, MODES_BEST_FIRST } from '@groundshift/solutions';
import { MODE_COLOURS } from '../palette';
import { MODE_LABELS } from '../wording';

/** The mode that matters most is drawn last, on top. */
export const DRAWING_ORDER: Mode[] = MODES_BEST_FIRST.toReversed();

/** On a tighter scale, harmless noise would look like movement. */
const LEAST_RANGE_MM = 10;

/** A mode's marker and name. */
export function ModeKey({ mode }: { mode: Mode }): VNode {
  return (
    <span>
      <svg width="10" height="10" aria-hidden="true">
        <rect width="10" height="10" rx={mode === 'direct' ? 0 : 5} fill={MODE_COLOURS[mode]} />
      </svg>{' '}
      {MODE_LABELS[mode]}
    </span>
  );
}

export interface Sample {
  time: GpsTime;
  valueMm: number;
  sigmaMm: number;
  fixed: boolean;
}

/**
 * Float solutions can be decimetres off: they set the scale only of a mode that never fixed. Only the
 * last mode, which matters most, is given room for its sigmas.
 */
export function plottedRangeMm(modes: Omit<Sample, 'time'>[][]): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  modes.forEach((samples, i) => {
    const hasFixed = samples.some(({ fixed }) => fixed);
    const sigmas = Number(i === modes.length - 1);
    for (const { valueMm, sigmaMm, fixed } of samples) {
      if (hasFixed && !fixed) continue;
      low = Math.min(low, valueMm - sigmas * sigmaMm);
      high = Math.max(high, valueMm + sigmas * sigmaMm);
    }
  });
  if (low > high) [low, high] = [0, 0];
  const padding = Math.max((LEAST_RANGE_MM - (high - low)) / 2, (high - low) / 12);
  return [low - padding, high + padding];
}

/** Below this share of the sessions, the better modes leave holes that `direct` should fill. */
const LEAST_COVERED_SHARE = 0.8;

/** The noise of `direct` would squash the other modes, so it is drawn only where they are missing. */
export function isDirectNeeded(
  modes: Partial<Record<Mode, { count: number; last?: number }>>,
): boolean {
  const { direct, corrected, dual } = modes;
  return [corrected, dual].every(
    (better) =>
      !better ||
      !direct ||
      better.count < LEAST_COVERED_SHARE * direct.count ||
      (better.last ?? 0) < (direct.last ?? 0),
  );
}
