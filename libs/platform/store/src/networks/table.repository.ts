import { isDeepStrictEqual } from 'node:util';
import type { Ecef } from '@groundshift/geodesy';
import type { SolverSettings } from '@groundshift/solutions';
import { type Station, stationKey } from '@groundshift/stations';
import { Repository } from '../connection/repository';
import { fromJson, jsonField, storableText } from '../connection/values';
import { Prisma } from '../generated/client';

export interface NetworkFields {
  name: string;
  sessionHours: number;
  settings: SolverSettings;
  simulated: boolean;
}

export interface RetiredStation {
  stationId: number;
  station: Station;
  retiredAt: Date;
}

const UNIQUE_VIOLATION = 'P2002';

function networkColumns({
  name,
  sessionHours,
  settings,
  simulated,
}: NetworkFields): Omit<Prisma.NetworkCreateManyInput, 'tenantId'> {
  return { name, sessionHours, simulated, settings: jsonField(settings) };
}

function stationColumns(
  station: Station,
  rank: number,
): Omit<Prisma.StationCreateManyInput, 'networkId'> {
  const name = storableText(station.id);
  const [xM = null, yM = null, zM = null] = station.position ?? [];
  const antennaHistory = jsonField(station.antennaHistory);
  return { name, key: stationKey(name), role: station.role, rank, xM, yM, zM, antennaHistory };
}

/** Writes what users say about a network: its settings, its station table and its pairs. */
export class TableRepository extends Repository {
  /** The id of the tenant of that name, which is made if there is none. */
  async tenant(name: string): Promise<string> {
    await this.prisma.tenant.createMany({ data: { name }, skipDuplicates: true });
    return (await this.prisma.tenant.findFirstOrThrow({ where: { name } })).id;
  }

  async networkOfTenantNamed(tenant: string, name: string): Promise<string | undefined> {
    const where = { name, tenant: { name: tenant } };
    return (await this.prisma.network.findFirst({ where, select: { id: true } }))?.id;
  }

  /** Undefined if the tenant has a network of that name. */
  async addNetwork(tenantId: string, fields: NetworkFields): Promise<string | undefined> {
    const added = await this.prisma.network.createManyAndReturn({
      data: { tenantId, ...networkColumns(fields) },
      skipDuplicates: true,
      select: { id: true },
    });
    return added.at(0)?.id;
  }

  /** Resolves to false if the tenant has another network of that name. The transaction must then be given up. */
  async changeNetwork(networkId: string, fields: NetworkFields): Promise<boolean> {
    try {
      const data = { ...networkColumns(fields), version: { increment: 1 } };
      await this.prisma.network.updateMany({ where: { id: networkId }, data });
      return true;
    } catch (error) {
      if (error instanceof Prisma.PrismaClientKnownRequestError && error.code === UNIQUE_VIOLATION)
        return false;
      throw error;
    }
  }

  /** Follows the data, but leaves a network simulated that a user has declared so. */
  async markSimulatedByData(networkId: string, simulated: boolean): Promise<void> {
    await this.prisma.network.updateMany({
      where: { id: networkId, ...(simulated ? { simulated: false } : { simulatedByData: true }) },
      data: { simulated, simulatedByData: simulated, version: { increment: 1 } },
    });
  }

  /** Takes note that a user has said whether the network is simulated. */
  async markSimulatedByUser(networkId: string): Promise<void> {
    await this.prisma.network.updateMany({
      where: { id: networkId },
      data: { simulatedByData: false },
    });
  }

  async removeNetwork(networkId: string): Promise<void> {
    await this.prisma.network.deleteMany({ where: { id: networkId } });
  }

  /** Retires the stations that are no longer listed, and brings back retired ones that are. */
  async putStations(networkId: string, stations: Station[]): Promise<void> {
    const given = new Map(stations.map(stationColumns).map((columns) => [columns.key, columns]));
    for (const stored of await this.prisma.station.findMany({ where: { networkId } })) {
      const columns = given.get(stored.key);
      given.delete(stored.key);
      if (!columns) {
        if (!stored.retiredAt) await this.retire(stored.id);
      } else if (stored.retiredAt || !isDeepStrictEqual({ ...stored, ...columns }, stored)) {
        // An estimate is kept only while the station stays a reference without coordinates.
        const keepsEstimate = columns.role === 'reference' && columns.xM === null;
        const data = {
          ...columns,
          retiredAt: null,
          estimate: keepsEstimate ? undefined : Prisma.DbNull,
        };
        await this.prisma.station.updateMany({ where: { id: stored.id }, data });
      }
    }
    if (given.size === 0) return;
    const added = await this.prisma.station.createManyAndReturn({
      data: [...given.values()].map((columns) => ({ networkId, ...columns })),
      select: { id: true },
    });
    await this.prisma.series.createMany({
      data: added.map(({ id }) => ({ networkId, stationId: id })),
    });
  }

  /** The stations that the table leaves out, as it last gave them. The latest first. */
  async retired(networkId: string): Promise<RetiredStation[]> {
    const rows = await this.prisma.station.findMany({
      where: { networkId, retiredAt: { not: null } },
      orderBy: [{ retiredAt: 'desc' }, { rank: 'asc' }],
    });
    return rows.map(({ id, name, role, xM, yM, zM, antennaHistory, retiredAt }) => ({
      stationId: id,
      retiredAt: retiredAt as Date,
      station: {
        id: name,
        role,
        position: xM === null || yM === null || zM === null ? undefined : [xM, yM, zM],
        antennaHistory: fromJson(antennaHistory),
      },
    }));
  }

  async rename(id: number, name: string, formerNames: string[]): Promise<void> {
    await this.prisma.station.updateMany({
      where: { id },
      data: { name, key: stationKey(name), formerNames },
    });
  }

  /** Where references stood when all were last in one frame, for those that have been given other coordinates since. */
  async framePositions(networkId: string): Promise<Map<number, Ecef>> {
    const rows = await this.prisma.station.findMany({
      where: { networkId, framePosition: { not: Prisma.DbNull } },
      select: { id: true, framePosition: true },
    });
    return new Map(rows.map(({ id, framePosition }) => [id, fromJson<Ecef>(framePosition)]));
  }

  async setFramePositions(
    networkId: string,
    positions: Map<number, Ecef>,
    frame: number,
  ): Promise<void> {
    await this.prisma.station.updateMany({
      where: { networkId },
      data: { framePosition: Prisma.DbNull },
    });
    for (const [id, position] of positions) {
      await this.prisma.station.updateMany({
        where: { id },
        data: { framePosition: jsonField(position) },
      });
    }
    await this.prisma.network.updateMany({
      where: { id: networkId },
      data: { frame, version: { increment: 1 } },
    });
  }

  /** Resolves to the id of its series, which is the old one if the pair has been there before. */
  async addPair(networkId: string, stationId: number, secondStationId: number): Promise<number> {
    const pair = { stationId, secondStationId };
    const series = await this.prisma.series.upsert({
      where: { stationId_secondStationId: pair },
      create: { networkId, ...pair },
      update: { retiredAt: null },
      select: { id: true },
    });
    return series.id;
  }

  async retirePair(seriesId: number): Promise<void> {
    await this.prisma.series.updateMany({
      where: { id: seriesId },
      data: { retiredAt: new Date() },
    });
  }

  /** A station that never had data, a step or a pair, as a mistyped one, leaves nothing to keep. */
  private async retire(id: number): Promise<void> {
    const nothing = { none: {} };
    const unused = { solutions: nothing, secondStationId: null, zeroTime: null };
    const { count } = await this.prisma.station.deleteMany({
      where: {
        id,
        recordings: nothing,
        knownSteps: nothing,
        seriesAsSecond: nothing,
        formerNames: { isEmpty: true },
        series: { every: unused },
      },
    });
    if (count === 0)
      await this.prisma.station.updateMany({ where: { id }, data: { retiredAt: new Date() } });
  }
}
