import { type Mode, MODES_BEST_FIRST } from '@groundshift/solutions';

/** A mode that solves fewer of the sessions than this would watch the station only now and then. */
const LEAST_SHARE = 0.5;

/**
 * The mode that speaks for a station, given the usable solutions of each mode that was tried. The
 * modes differ by constant offsets, so one series never mixes them.
 */
export function leadingMode(usable: Partial<Record<Mode, number>>): Mode | undefined {
  const most = Math.max(0, ...Object.values(usable));
  return MODES_BEST_FIRST.find((mode) => (usable[mode] ?? -1) >= LEAST_SHARE * most);
}
