import { HOUR_S } from '@groundshift/geodesy';

/** A satellite that is absent for longer has set: its line is broken. */
const LONGEST_BRIDGED_GAP_S = HOUR_S;

/** The positions at which a satellite's passes begin, and then its end. */
export function passBounds({ time }: { time: number[] }): number[] {
  const rises = [...time.keys()].filter(
    (i) => i === 0 || time[i] - time[i - 1] > LONGEST_BRIDGED_GAP_S,
  );
  return [...rises, time.length];
}
