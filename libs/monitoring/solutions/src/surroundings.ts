import type { TimeSpan } from '@groundshift/geodesy';

/** A short spell that does not fix by itself is solved again with this many sessions on each side. */
export const SURROUNDING_SESSIONS = 3;

/** A session with those that surround it. */
export function surroundingsOf({ start, end }: TimeSpan): TimeSpan {
  const reachS = SURROUNDING_SESSIONS * (end - start);
  return { start: start - reachS, end: end + reachS };
}
