import { type GpsTime, HOUR_S } from '@groundshift/geodesy';
import type { SatelliteId } from '@groundshift/observations';
import { broadcastState } from './broadcast';
import type { Ephemeris } from './orbit-data';

/** Elements are fitted to about two hours each way. Half an hour more costs a few metres. */
export const EPHEMERIS_REACH_S = 2.5 * HOUR_S;
/** Galileo's fit starts at its reference time, so it degrades sooner when used backwards. */
const GALILEO_BACKWARD_PENALTY = 2;
/** Sound neighbouring ephemerides agree to tens of metres at worst. */
const CONTRADICTION_M = 300;
const NEIGHBOURS_EACH_WAY = 3;
const NEIGHBOUR_REACH_S = 4 * HOUR_S;
/** The other QZSS health bits also mark signals that a satellite never sends. */
const QZSS_L1_HEALTH_BIT = 32;

export function isHealthy({ satellite, health }: Ephemeris): boolean {
  return (satellite[0] === 'J' ? health & QZSS_L1_HEALTH_BIT : health) === 0;
}

/** The nearest of one satellite's ephemerides, healthy or not, unless all are stale. */
export function nearestEphemeris(ephemerides: Ephemeris[], time: GpsTime): Ephemeris | undefined {
  let nearest: Ephemeris | undefined;
  let leastAgeS = EPHEMERIS_REACH_S;
  for (const ephemeris of ephemerides) {
    let ageS = time - ephemeris.orbitTime;
    if (ageS < 0) ageS *= ephemeris.satellite[0] === 'E' ? -GALILEO_BACKWARD_PENALTY : -1;
    if (ageS < leastAgeS) {
      nearest = ephemeris;
      leastAgeS = ageS;
    }
  }
  return nearest;
}

export function bySatellite<T extends { satellite: SatelliteId }>(items: T[]): Map<string, T[]> {
  const groups = new Map<SatelliteId, T[]>();
  for (const item of items) {
    if (!groups.get(item.satellite)?.push(item)) groups.set(item.satellite, [item]);
  }
  return groups;
}

/**
 * Keeps one ephemeris per satellite and reference time, whatever order they came in, after leaving
 * out those that most of their neighbours contradict.
 */
export function screenEphemerides(all: Ephemeris[]): {
  kept: Ephemeris[];
  contradicted: Ephemeris[];
} {
  const kept: Ephemeris[] = [];
  const contradicted: Ephemeris[] = [];
  const ordered = all.toSorted((a, b) => a.satellite.localeCompare(b.satellite) || preferred(a, b));
  for (const copies of bySatellite(ordered).values()) {
    const distinct = copies.filter((copy, index) => !index || !isTwin(copy, copies[index - 1]));
    const sound = distinct.filter((ephemeris, index) => {
      const doubted = isHealthy(ephemeris) && isContradicted(distinct, index);
      if (doubted) contradicted.push(ephemeris);
      return !doubted;
    });
    kept.push(...sound.filter((one, index) => one.orbitTime !== sound[index - 1]?.orbitTime));
  }
  return { kept, contradicted };
}

function preferred(a: Ephemeris, b: Ephemeris): number {
  return (
    a.orbitTime - b.orbitTime ||
    b.health - a.health ||
    Number(a.message === 'FNAV') - Number(b.message === 'FNAV') ||
    a.meanAnomalyRad - b.meanAnomalyRad ||
    JSON.stringify(Object.entries(a).sort()).localeCompare(JSON.stringify(Object.entries(b).sort()))
  );
}

function separationM(a: Ephemeris, b: Ephemeris): number {
  const midway = (a.orbitTime + b.orbitTime) / 2;
  const [first, second] = [broadcastState(a, midway, 0), broadcastState(b, midway, 0)];
  return Math.hypot(first.x - second.x, first.y - second.y, first.z - second.z);
}

function isTwin(a: Ephemeris, b: Ephemeris): boolean {
  return a.orbitTime === b.orbitTime && separationM(a, b) < CONTRADICTION_M;
}

function isContradicted(ephemerides: Ephemeris[], index: number): boolean {
  const own = ephemerides[index];
  if (!Number.isFinite(separationM(own, own))) return true;
  const votes = ephemerides
    .slice(Math.max(0, index - NEIGHBOURS_EACH_WAY), index + NEIGHBOURS_EACH_WAY + 1)
    .filter((other) => other !== own && isHealthy(other))
    .filter((other) => Math.abs(other.orbitTime - own.orbitTime) <= NEIGHBOUR_REACH_S)
    .map((other) => (separationM(own, other) < CONTRADICTION_M ? 1 : -1));
  return votes.reduce((sum, vote) => sum + vote, 0) < 0;
}
