import type { GpsTime } from '@groundshift/geodesy';
import type { SatelliteId } from '@groundshift/observations';
import { broadcastState } from './broadcast';
import { bySatellite, isHealthy, nearestEphemeris } from './ephemeris-choice';
import type { Ephemeris, OrbitData } from './orbit-data';
import {
  interpolatedTrajectory,
  joinStretches,
  LONGEST_EXTRAPOLATION_S,
  type Stretch,
} from './precise';
import type { Trajectory } from './satellite-state';

/** Picks each satellite's orbit for a moment: precise, else broadcast, else precise extrapolated. */
export class OrbitSource {
  private readonly ephemerides: Map<SatelliteId, Ephemeris[]>;
  private readonly stretches = new Map<SatelliteId, Stretch[]>();
  private readonly polynomials = new Map<object, Trajectory>();

  /** The ephemerides should have passed `screenEphemerides`. */
  constructor({ ephemerides, precise }: OrbitData) {
    this.ephemerides = bySatellite(ephemerides);
    for (const [satellite, orbits] of bySatellite(precise)) {
      this.stretches.set(satellite, joinStretches(orbits));
    }
  }

  trajectory(satellite: SatelliteId, time: GpsTime): Trajectory | undefined {
    const ephemeris = this.ephemeris(satellite, time);
    if (ephemeris && !isHealthy(ephemeris)) return undefined;
    const precise = this.precise(satellite, time, ephemeris ? 0 : LONGEST_EXTRAPOLATION_S);
    return precise ?? (ephemeris && ((at, offsetS) => broadcastState(ephemeris, at, offsetS)));
  }

  isUnhealthy(satellite: SatelliteId, time: GpsTime): boolean {
    const ephemeris = this.ephemeris(satellite, time);
    return ephemeris !== undefined && !isHealthy(ephemeris);
  }

  private ephemeris(satellite: SatelliteId, time: GpsTime): Ephemeris | undefined {
    return nearestEphemeris(this.ephemerides.get(satellite) ?? [], time);
  }

  private precise(satellite: SatelliteId, time: GpsTime, reachS: number): Trajectory | undefined {
    const stretch = this.stretches
      .get(satellite)
      ?.find((one) => time >= one[0].time - reachS && time <= one[one.length - 1].time + reachS);
    if (!stretch) return undefined;
    const index = Math.max(
      0,
      stretch.findLastIndex((sample) => sample.time <= time),
    );
    const polynomial =
      this.polynomials.get(stretch[index]) ?? interpolatedTrajectory(stretch, index);
    this.polynomials.set(stretch[index], polynomial);
    return polynomial;
  }
}
