import type { Enu, GpsTime, TimeSpan } from '@groundshift/geodesy';
import type { Movement } from '@groundshift/solutions';

/** Windows that use other epochs, or see a step through a gap, date it this far apart. */
const SAME_STEP_S = 120;

/** What one window showed of a station. */
export interface Sighting {
  /** With the time between its epochs. */
  window: TimeSpan & { intervalS: number };
  movements: Movement[];
  /** The last epoch of the window before it, up to which nothing new can have been detected. */
  after?: GpsTime;
}

export function isSameMovement(a: Movement, b: Movement): boolean {
  return a.kind === b.kind && a.time <= b.end + SAME_STEP_S && b.time <= a.end + SAME_STEP_S;
}

const sizeOf = (vector: Enu): number => Math.hypot(...vector);

/** Creep that began before the window keeps what it had covered by then. */
function continued(known: Movement, seen: Movement, window: TimeSpan): Movement {
  if (known.time >= window.start) return seen;
  const share = Math.min(1, (seen.time - known.time) / (known.end - known.time || 1));
  const along = (axis: number): number =>
    share * known.displacementM[axis] + seen.displacementM[axis];
  const sigma = (axis: number): number => Math.hypot(share * known.sigmaM[axis], seen.sigmaM[axis]);
  return {
    ...seen,
    time: known.time,
    displacementM: [along(0), along(1), along(2)],
    sigmaM: [sigma(0), sigma(1), sigma(2)],
  };
}

function revised(known: Movement, seen: Movement, window: TimeSpan): Movement {
  const { detected } = known;
  if (seen.kind === 'creep') {
    return seen.end >= known.end ? { ...continued(known, seen, window), detected } : known;
  }
  return sizeOf(seen.sigmaM) < sizeOf(known.sigmaM) ? { ...seen, detected } : known;
}

/**
 * Joins what overlapping windows show into one list, in which each movement stands once. A movement
 * is never taken back: a window that has lost sight of it proves nothing.
 */
export function withSighting(
  known: Movement[],
  sighting: Sighting,
): { movements: Movement[]; added: Movement[] } {
  const { window, movements, after = -Infinity } = sighting;
  const added: Movement[] = [];
  const unmatched = new Set(known);
  const seen = movements.map((movement) => {
    const [same] = [...unmatched]
      .filter((one) => isSameMovement(one, movement))
      .sort((a, b) => Math.abs(a.time - movement.time) - Math.abs(b.time - movement.time));
    if (!same) {
      const next = Math.min(after + window.intervalS, window.end - 1);
      added.push({ ...movement, detected: Math.max(movement.detected, next) });
      return added[added.length - 1];
    }
    unmatched.delete(same);
    return revised(same, movement, window);
  });
  return { movements: [...unmatched, ...seen].sort((a, b) => a.time - b.time), added };
}

/** The part of some creep that lies within a span, at an even rate. */
function creepWithin(creep: Movement, { start, end }: TimeSpan): Movement[] {
  if (end - start <= SAME_STEP_S) return [];
  const scaled = ([east, north, up]: Enu): Enu => {
    const share = (end - start) / (creep.end - creep.time);
    return [share * east, share * north, share * up];
  };
  const detected = Math.max(creep.detected, start);
  return [
    {
      ...creep,
      time: start,
      end,
      detected,
      displacementM: scaled(creep.displacementM),
      sigmaM: scaled(creep.sigmaM),
    },
  ];
}

/**
 * A station's movements, each once. Where a session has seen the same, its figures stand, with the
 * time at which the live data showed it. What no session has seen stays as the windows gave it.
 */
export function withSessionMovements(live: Movement[], ofSessions: Movement[]): Movement[] {
  const confirmed = ofSessions.map((movement) => {
    const seen = live.find((one) => isSameMovement(one, movement));
    return seen ? { ...movement, detected: Math.max(seen.detected, movement.time) } : movement;
  });
  const others = live.flatMap((movement) => {
    const same = ofSessions
      .filter((one) => isSameMovement(one, movement))
      .sort((a, b) => a.time - b.time);
    if (same.length === 0) return [movement];
    if (movement.kind === 'step') return [];
    const starts = [movement.time, ...same.map(({ end }) => end)];
    const ends = [...same.map(({ time }) => time), movement.end];
    return starts.flatMap((start, at) => creepWithin(movement, { start, end: ends[at] }));
  });
  return [...confirmed, ...others].sort((a, b) => a.time - b.time);
}
