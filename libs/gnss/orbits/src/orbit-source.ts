import type { GpsTime } from '@groundshift/geodesy';
import type { SatelliteId } from '@groundshift/observations';
import { broadcastTrajectory } from './broadcast';
import { bySatellite, isHealthy, isUsable, nearestEphemeris } from './ephemeris-choice';
import type { Ephemeris, OrbitData } from './orbit-data';
import {
  extrapolatedTrajectory,
  interpolatedTrajectory,
  joinSamples,
  LONGEST_EXTRAPOLATION_S,
  type SampledOrbit,
} from './precise';
import type { Trajectory } from './satellite-state';

/** Picks each satellite's orbit for a moment: precise, else broadcast, else precise extrapolated. */
export class OrbitSource {
  private readonly ephemerides: Map<SatelliteId, Ephemeris[]>;
  private readonly sampled = new Map<SatelliteId, SampledOrbit>();
  /** By the ephemeris or sample that each was made from. */
  private readonly trajectories = new Map<object, Trajectory>();
  private readonly extrapolations = new Map<object, Trajectory>();

  /** The ephemerides should have passed `screenEphemerides`. */
  constructor({ ephemerides, precise }: OrbitData) {
    this.ephemerides = bySatellite(ephemerides);
    for (const [satellite, orbits] of bySatellite(precise)) {
      this.sampled.set(satellite, joinSamples(orbits));
    }
  }

  trajectory(satellite: SatelliteId, time: GpsTime): Trajectory | undefined {
    const ephemeris = this.ephemeris(satellite, time);
    if ((ephemeris && !isHealthy(ephemeris)) || this.isManoeuvring(satellite, time))
      return undefined;
    const broadcast = ephemeris && isUsable(ephemeris) ? ephemeris : undefined;
    return (
      this.precise(satellite, time, broadcast ? 0 : LONGEST_EXTRAPOLATION_S) ??
      (broadcast && kept(this.trajectories, broadcast, () => broadcastTrajectory(broadcast)))
    );
  }

  /** Whether it has no orbit because of a flag: unhealthy, manoeuvring, or of no predicted accuracy. */
  isUnhealthy(satellite: SatelliteId, time: GpsTime): boolean {
    if (this.isManoeuvring(satellite, time)) return true;
    const ephemeris = this.ephemeris(satellite, time);
    return ephemeris !== undefined && !isUsable(ephemeris) && !this.trajectory(satellite, time);
  }

  private isManoeuvring(satellite: SatelliteId, time: GpsTime): boolean {
    const manoeuvres = this.sampled.get(satellite)?.manoeuvres ?? [];
    return manoeuvres.some(({ start, end }) => time > start && time < end);
  }

  private ephemeris(satellite: SatelliteId, time: GpsTime): Ephemeris | undefined {
    return nearestEphemeris(this.ephemerides.get(satellite) ?? [], time);
  }

  private precise(satellite: SatelliteId, time: GpsTime, reachS: number): Trajectory | undefined {
    const stretch = this.sampled
      .get(satellite)
      ?.stretches.find(
        (one) => time >= one[0].time - reachS && time <= one[one.length - 1].time + reachS,
      );
    if (!stretch) return undefined;
    const before = stretch.findLastIndex((sample) => sample.time <= time);
    const index = Math.max(0, before);
    return before < 0 || time > stretch[stretch.length - 1].time
      ? kept(this.extrapolations, stretch[index], () => extrapolatedTrajectory(stretch, index))
      : kept(this.trajectories, stretch[index], () => interpolatedTrajectory(stretch, index));
  }
}

function kept(all: Map<object, Trajectory>, key: object, make: () => Trajectory): Trajectory {
  const trajectory = all.get(key) ?? make();
  all.set(key, trajectory);
  return trajectory;
}
