import { type GpsTime, HOUR_S } from '@groundshift/geodesy';
import type { SatelliteId } from '@groundshift/observations';
import { broadcastTrajectory } from './broadcast';
import { isGlonassOrbit } from './glonass';
import { type Ephemeris, isModern } from './orbit-data';

/** Elements are fitted to about two hours each way. Half an hour more costs a few metres. */
const EPHEMERIS_REACH_S = 2.5 * HOUR_S;
/** A GLONASS state is meant for 15 minutes each way. This bridges a missing one, at a few metres. */
const GLONASS_REACH_S = 35 * 60;
/** Galileo's fit starts at its reference time, so it degrades sooner when used backwards. */
const GALILEO_BACKWARD_PENALTY = 2;
/** Sound neighbouring ephemerides agree to tens of metres at worst. */
const CONTRADICTION_M = 300;
const NEIGHBOURS_EACH_WAY = 3;
/** Two ephemerides are compared midway, if that is well within the reach of both. */
const NEIGHBOUR_REACHES = 1.6;
/** Galileo predicts 6 m at most. Converters write −1 for none, or its index 255, or more. */
const NO_PREDICTION_M = 255;
/** The other QZSS health bits also mark signals that a satellite never sends. */
const QZSS_L1_HEALTH_BIT = 32;

export function isHealthy({ satellite, health }: Ephemeris): boolean {
  return (satellite[0] === 'J' ? health & QZSS_L1_HEALTH_BIT : health) === 0;
}

/** Without an accuracy prediction, Galileo does not vouch for an ephemeris. */
export function lacksAccuracyPrediction(ephemeris: Ephemeris): boolean {
  if (ephemeris.message !== 'INAV' && ephemeris.message !== 'FNAV') return false;
  return ephemeris.accuracyM < 0 || ephemeris.accuracyM >= NO_PREDICTION_M;
}

export function isUsable(ephemeris: Ephemeris): boolean {
  return isHealthy(ephemeris) && !lacksAccuracyPrediction(ephemeris);
}

/** How far from its reference time an ephemeris may be used. */
export function reachS({ message }: Ephemeris): number {
  return message === 'FDMA' ? GLONASS_REACH_S : EPHEMERIS_REACH_S;
}

/** One of a higher tier is chosen only where there is none of a lower. */
function tierOf(ephemeris: Ephemeris): number {
  return Number(isModern(ephemeris) || (isHealthy(ephemeris) && !isUsable(ephemeris)));
}

/** The nearest of one satellite's ephemerides in the best tier, usable or not, unless all are stale. */
export function nearestEphemeris(ephemerides: Ephemeris[], time: GpsTime): Ephemeris | undefined {
  let nearest: Ephemeris | undefined;
  let leastCostS = Infinity;
  for (const ephemeris of ephemerides) {
    let ageS = time - ephemeris.orbitTime;
    if (ageS < 0) ageS *= ephemeris.satellite[0] === 'E' ? -GALILEO_BACKWARD_PENALTY : -1;
    if (ageS >= reachS(ephemeris)) continue;
    const costS = ageS + tierOf(ephemeris) * EPHEMERIS_REACH_S;
    if (costS < leastCostS) {
      nearest = ephemeris;
      leastCostS = costS;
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
      const doubted = isUsable(ephemeris) && isContradicted(distinct, index);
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
    tierOf(a) - tierOf(b) ||
    b.health - a.health ||
    Number(a.message === 'FNAV') - Number(b.message === 'FNAV') ||
    (a.message === 'FDMA' || b.message === 'FDMA' ? 0 : a.meanAnomalyRad - b.meanAnomalyRad) ||
    JSON.stringify(Object.entries(a).sort()).localeCompare(JSON.stringify(Object.entries(b).sort()))
  );
}

function separationM(a: Ephemeris, b: Ephemeris): number {
  const midway = (a.orbitTime + b.orbitTime) / 2;
  const [first, second] = [a, b].map((one) => broadcastTrajectory(one)(midway, 0));
  return Math.hypot(first.x - second.x, first.y - second.y, first.z - second.z);
}

function isTwin(a: Ephemeris, b: Ephemeris): boolean {
  return a.orbitTime === b.orbitTime && separationM(a, b) < CONTRADICTION_M;
}

function isContradicted(ephemerides: Ephemeris[], index: number): boolean {
  const own = ephemerides[index];
  if (!Number.isFinite(separationM(own, own))) return true;
  if (own.message === 'FDMA' && !isGlonassOrbit(own)) return true;
  const votes = ephemerides
    .slice(Math.max(0, index - NEIGHBOURS_EACH_WAY), index + NEIGHBOURS_EACH_WAY + 1)
    .filter((other) => other !== own && isUsable(other))
    .filter((other) => Math.abs(other.orbitTime - own.orbitTime) <= NEIGHBOUR_REACHES * reachS(own))
    .map((other) => (separationM(own, other) < CONTRADICTION_M ? 1 : -1));
  return votes.reduce((sum, vote) => sum + vote, 0) < 0;
}
