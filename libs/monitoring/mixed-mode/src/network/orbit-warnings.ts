import type { Warning } from '@groundshift/diagnostics';
import type { TimeSpan } from '@groundshift/geodesy';
import {
  isFirstBand,
  type Observations,
  type SatelliteId,
  systemOf,
} from '@groundshift/observations';
import type { Ephemeris, OrbitSource } from '@groundshift/orbits';
import type { Slot } from '../sky/rows';
import { CELL_S, cellMiddle } from '../sky/sky';

/** Navigation files commonly lack a satellite's first minutes above the horizon. */
const NOTEWORTHY_SHARE = 0.25;

export const NO_ORBITS: Warning = {
  code: 'no-orbits',
  message:
    'no orbits cover the observations; add a RINEX navigation file or an SP3 file for those days',
  leftOut: true,
};

interface Tally {
  cells: number;
  unhealthy: number;
  missing: number;
}

function tallyCells(
  { origin, epochS, tracks }: Observations,
  wanted: Set<SatelliteId>,
  session: TimeSpan,
  orbits: OrbitSource,
): Map<SatelliteId, Tally> {
  const tallies = new Map<SatelliteId, Tally>();
  for (const { satellite, signal, epoch } of tracks) {
    if (!wanted.has(satellite) || tallies.has(satellite)) continue;
    if (!isFirstBand(systemOf(satellite), signal)) continue;
    const tally = { cells: 0, unhealthy: 0, missing: 0 };
    tallies.set(satellite, tally);
    for (let at = 0, next = session.start; at < epoch.length; at++) {
      const time = origin + epochS[epoch[at]];
      if (time < next || time >= session.end) continue;
      const middle = cellMiddle(time);
      next = middle + CELL_S / 2;
      tally.cells++;
      if (orbits.isUnhealthy(satellite, middle)) tally.unhealthy++;
      else if (!orbits.trajectory(satellite, middle)) tally.missing++;
    }
  }
  return tallies;
}

function naming(code: string, satellites: SatelliteId[], predicate: string): Warning[] {
  const names = [...new Set(satellites)].sort().join(', ');
  return names ? [{ code, message: `${names}: ${predicate}` }] : [];
}

/** Names the satellites that a reference tracked in the session, but that could not be used. */
export function orbitWarnings(
  observations: Observations,
  sky: { slots: Slot[]; session: TimeSpan; orbits: OrbitSource; contradicted: Ephemeris[] },
): Warning[] {
  const wanted = new Set(sky.slots.map(({ satellite }) => satellite));
  const tallies = [...tallyCells(observations, wanted, sky.session, sky.orbits)];
  const those = (test: (tally: Tally) => boolean): SatelliteId[] =>
    tallies.filter(([, tally]) => test(tally)).map(([satellite]) => satellite);
  return [
    ...naming(
      'satellites-without-orbits',
      those(({ cells, missing }) => missing > NOTEWORTHY_SHARE * cells),
      'left out while the orbits are missing or stale; a fuller navigation or SP3 file would add them',
    ),
    ...naming(
      'unhealthy-satellites',
      those(({ unhealthy }) => unhealthy > 0),
      'left out while flagged as unhealthy',
    ),
    ...naming(
      'contradictory-ephemerides',
      sky.contradicted
        .map(({ satellite }) => satellite)
        .filter((satellite) => wanted.has(satellite)),
      'ephemerides that their neighbours in time contradict were left out',
    ),
  ];
}
