import { sort } from 'd3-array';
import type { LRUCache } from 'lru-cache';
import { HOUR_S } from '@groundshift/geodesy';
import { type Database, Repository } from '../connection/repository';
import { command, query, type Statement } from '../connection/statement';
import { fromJson, jsonField } from '../connection/values';
import { Prisma, type Station } from '../generated/client';
import type { CoordinateEstimate, NetworkModel, NetworkStation } from './network-model';

export type NetworkCache = LRUCache<string, NetworkModel>;

export interface ListedNetwork {
  id: string;
  createdAt: Date;
  /** Alarms that have not cleared. */
  warning: number;
  critical: number;
}

const LOCK = command(`
  SELECT FROM networks
  WHERE id = $1::uuid AND set_config('lock_timeout', COALESCE($2, current_setting('lock_timeout')), true) <> ''
  FOR NO KEY UPDATE`);

const LOCKED = query<{ id: string }>(
  `SELECT id FROM networks WHERE id = ANY($1::uuid[]) AND id NOT IN (
     SELECT id FROM networks WHERE id = ANY($1::uuid[]) FOR NO KEY UPDATE SKIP LOCKED)`,
  { id: 'string' },
);

type Version = Pick<NetworkModel, 'id' | 'version'>;

/** Every request and every job asks one of these. */
const VERSION_BY_ID = query<Version>(
  'SELECT id, version FROM networks WHERE id = $1::uuid',
  { id: 'string', version: 'number' },
  'network',
);
const VERSION_BY_NAME = query<Version>(
  'SELECT id, version FROM networks WHERE tenant_id = $1::uuid AND name = $2',
  { id: 'string', version: 'number' },
  'named-network',
);

/** Even a caller whose patience is spent gets the lock if it comes free at once. */
const LEAST_PATIENCE_MS = 100;

function stationOf(row: Station, seriesId: number): NetworkStation {
  const { id, name, role, xM, yM, zM, estimate, antennaHistory, formerNames } = row;
  return {
    id,
    seriesId,
    name,
    role,
    formerNames,
    antennaHistory: fromJson(antennaHistory),
    ...(xM !== null && yM !== null && zM !== null && { position: [xM, yM, zM] }),
    ...(estimate !== null && { estimate: fromJson<CoordinateEstimate>(estimate) }),
  };
}

export class NetworkRepository extends Repository {
  /** A transaction may not write to the cache: what it reads may yet be rolled back. */
  constructor(
    database: Database,
    private readonly cache: { shared: NetworkCache; writable: boolean },
  ) {
    super(database);
  }

  /** Undefined once the network is deleted. */
  model(networkId: string): Promise<NetworkModel | undefined> {
    return this.current(VERSION_BY_ID, [networkId]);
  }

  named(tenantId: string, name: string): Promise<NetworkModel | undefined> {
    return this.current(VERSION_BY_NAME, [tenantId, name]);
  }

  /** Of every tenant. */
  async ids(): Promise<string[]> {
    return (await this.prisma.network.findMany({ select: { id: true } })).map(({ id }) => id);
  }

  /** The names of those that still exist, by id. */
  async names(ids: string[]): Promise<Map<string, string>> {
    const rows = await this.prisma.network.findMany({
      where: { id: { in: ids } },
      select: { id: true, name: true },
    });
    return new Map(rows.map(({ id, name }) => [id, name]));
  }

  /** All of a tenant's by name, or the one with an id. */
  async list(tenantId: string, id?: string): Promise<ListedNetwork[]> {
    const networks = await this.prisma.network.findMany({
      where: { tenantId, id },
      select: { id: true, name: true, createdAt: true },
      orderBy: { name: 'asc' },
    });
    const active = await this.prisma.alarm.groupBy({
      by: ['networkId', 'level'],
      where: { network: { tenantId, id }, state: { in: ['open', 'acknowledged'] } },
      _count: true,
    });
    const count = (networkId: string, level: string): number =>
      active.find((group) => group.networkId === networkId && group.level === level)?._count ?? 0;
    return sort(networks, ({ name }) => name.toLowerCase()).map(({ id, createdAt }) => ({
      id,
      createdAt,
      warning: count(id, 'warning'),
      critical: count(id, 'critical'),
    }));
  }

  /** Makes every process read the network anew. */
  async markChanged(networkId: string): Promise<void> {
    await this.prisma.network.updateMany({
      where: { id: networkId },
      data: { version: { increment: 1 } },
    });
  }

  async saveEstimates(
    networkId: string,
    estimates: { stationId: number; estimate?: CoordinateEstimate }[],
  ): Promise<void> {
    for (const { stationId, estimate } of estimates) {
      await this.prisma.station.updateMany({
        where: { id: stationId },
        data: { estimate: estimate ? jsonField(estimate) : Prisma.DbNull },
      });
    }
    await this.markChanged(networkId);
  }

  /**
   * Whatever changes a network's inputs, results or owed work holds this lock. Its transactions then
   * follow one another, so none can miss what another has written, and none deadlock.
   */
  async lock(networkId: string, patienceMs?: number): Promise<void> {
    const limit =
      patienceMs === undefined ? null : Math.ceil(Math.max(patienceMs, LEAST_PATIENCE_MS));
    await this.sql.run(LOCK, [networkId, limit]);
  }

  /** Those of the networks whose lock somebody holds. It waits for none. */
  async lockedAmong(networkIds: string[]): Promise<string[]> {
    return (await this.sql.rows(LOCKED, [networkIds])).map(({ id }) => id);
  }

  /** A model takes several statements to read, so it counts only if its version is still current after them. */
  private async current(
    version: Statement<Version>,
    values: string[],
  ): Promise<NetworkModel | undefined> {
    for (let read: NetworkModel | undefined; ;) {
      const now = (await this.sql.rows(version, values)).at(0);
      if (!now) return undefined;
      const model = read ?? this.cache.shared.get(now.id);
      if (model?.id === now.id && model.version === now.version) {
        if (read && this.cache.writable) this.cache.shared.set(now.id, read);
        return model;
      }
      read = await this.read(now.id);
    }
  }

  private async read(id: string): Promise<NetworkModel | undefined> {
    const row = await this.prisma.network.findFirst({
      where: { id },
      include: {
        stations: { where: { retiredAt: null }, orderBy: { rank: 'asc' } },
        series: {
          where: { retiredAt: null },
          select: { id: true, stationId: true, secondStationId: true },
          orderBy: { id: 'asc' },
        },
      },
    });
    if (!row) return undefined;
    const { tenantId, name, version, frame, closedBefore, simulated, series } = row;
    const own = new Map(
      series.flatMap((one) => (one.secondStationId === null ? [[one.stationId, one.id]] : [])),
    );
    const stations = row.stations.map((station) =>
      stationOf(station, own.get(station.id) as number),
    );
    const byId = new Map<number | null, NetworkStation>(
      stations.map((station) => [station.id, station]),
    );
    const pairs = series.flatMap(({ id: seriesId, stationId, secondStationId }) => {
      const [first, second] = [byId.get(stationId), byId.get(secondStationId)];
      return first && second ? { seriesId, first, second } : [];
    });
    const sessionS = row.sessionHours * HOUR_S;
    return {
      id,
      tenantId,
      name,
      version,
      frame,
      closedBefore,
      simulated,
      sessionS,
      settings: fromJson(row.settings),
      stations,
      pairs,
    };
  }
}
