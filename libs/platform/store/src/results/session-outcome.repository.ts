import { min, rollups } from 'd3-array';
import { DAY_S, fromUtc, type GpsTime, spanAround, type TimeSpan } from '@groundshift/geodesy';
import { Repository } from '../connection/repository';
import type { OrbitCover } from '../generated/enums';

/** What the references showed in one session, as far as later work depends on it. */
export interface NetworkOutcome {
  /** For how many of the observed satellites there were orbits. */
  orbits: OrbitCover;
  /** The ids of the references that the check of the network named as moved. */
  movedStationIds: number[];
}

/** The outcome of each solved session. Write under the network's lock. */
export class SessionOutcomeRepository extends Repository {
  async save(networkId: string, start: GpsTime, outcome: NetworkOutcome): Promise<void> {
    const values = { ...outcome, solvedAt: new Date() };
    await this.prisma.sessionOutcome.upsert({
      where: { networkId_start: { networkId, start } },
      create: { networkId, start, ...values },
      update: values,
      select: { start: true },
    });
  }

  /** That of one session, or all of the network's. */
  async forget(networkId: string, start?: GpsTime): Promise<void> {
    await this.prisma.sessionOutcome.deleteMany({ where: { networkId, start } });
  }

  /** The days that have a session without any orbits, and since when that is known. */
  async daysWithoutOrbits(networkId: string): Promise<{ day: GpsTime; arrivedAt: GpsTime }[]> {
    const sessions = await this.prisma.sessionOutcome.findMany({
      where: { networkId, orbits: 'none' },
      select: { start: true, solvedAt: true },
    });
    return rollups(
      sessions,
      (ofDay) => min(ofDay, ({ solvedAt }) => fromUtc(solvedAt)) as GpsTime,
      ({ start }) => spanAround(start, DAY_S).start,
    ).map(([day, arrivedAt]) => ({ day, arrivedAt }));
  }

  /** The starts of a span's sessions that were solved without the orbits of some satellites. */
  async shortOfOrbits(networkId: string, span: TimeSpan): Promise<GpsTime[]> {
    const sessions = await this.prisma.sessionOutcome.findMany({
      where: { networkId, start: { gte: span.start, lt: span.end }, orbits: { not: 'all' } },
      select: { start: true },
    });
    return sessions.map(({ start }) => start);
  }

  /** The starts of the sessions in which a reference was named as moved. */
  async namingAsMoved(
    networkId: string,
    stationId: number,
    since?: GpsTime,
  ): Promise<Set<GpsTime>> {
    const sessions = await this.prisma.sessionOutcome.findMany({
      where: { networkId, start: { gte: since }, movedStationIds: { has: stationId } },
      select: { start: true },
    });
    return new Set(sessions.map(({ start }) => start));
  }
}
