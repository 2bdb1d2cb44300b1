import { timeOf } from './datum';
import type { SessionMovement } from './session-movement';

/** Monitors date one step a few epochs apart, and one creep hours apart. */
const SAME_TIME_S = { step: 300, creep: 6 * 3600 };
/** Two movements are alike when they differ by less than this share of the larger. */
const MOST_DIFFERENCE_SHARE = 0.35;

function areAlike(a: SessionMovement, b: SessionMovement): boolean {
  const [first, second] = [a, b].map(({ east_mm, north_mm, up_mm }) => [east_mm, north_mm, up_mm]);
  const differenceMm = Math.hypot(...first.map((mm, axis) => mm - second[axis]));
  return (
    a.kind === b.kind &&
    Math.abs(timeOf(a.time) - timeOf(b.time)) <= SAME_TIME_S[a.kind] &&
    differenceMm < MOST_DIFFERENCE_SHARE * Math.max(Math.hypot(...first), Math.hypot(...second))
  );
}

/**
 * A sentence for each movement that every one of two or more monitors shows alike. It takes the
 * movements of each monitor.
 */
export function commonMovements(
  monitors: readonly (readonly SessionMovement[])[],
): { time: string; message: string }[] {
  if (monitors.length < 2) return [];
  return monitors[0]
    .filter((movement) => monitors.every((own) => own.some((other) => areAlike(movement, other))))
    .map(({ time }) => ({
      time,
      message:
        `All ${monitors.length} monitors moved alike at ${time.slice(0, 16).replace('T', ' ')}. Either the ground ` +
        'under them all has moved, or a reference has moved the other way. Check both.',
    }));
}
