import type { LRUCache } from 'lru-cache';
import type { CoordinateEstimate, NetworkModel, NetworkStation } from './network-model';
import { prepared, type Sql, toJson } from './sql';

export type NetworkCache = LRUCache<string, NetworkModel>;

type ModelRow = Omit<NetworkModel, 'pairs'> & {
  pairs: { seriesId: number; first: number; second: number }[];
};

/** One statement, so that the version belongs to the stations that come with it. */
const MODEL = `
  SELECT n.id, n.tenant_id AS "tenantId", n.name, n.version, n.simulated, n.settings,
    n.session_hours * 3600 AS "sessionS",
    (SELECT COALESCE(jsonb_agg(jsonb_strip_nulls(jsonb_build_object(
        'id', s.id, 'seriesId', r.id, 'name', s.name, 'role', s.role, 'estimate', s.estimate,
        'position', CASE WHEN s.x_m IS NOT NULL THEN jsonb_build_array(s.x_m, s.y_m, s.z_m) END,
        'antennaHistory', s.antenna_history)) ORDER BY s.rank), '[]')
     FROM stations s JOIN series r ON r.station_id = s.id AND r.second_station_id IS NULL
     WHERE s.network_id = n.id) AS stations,
    (SELECT COALESCE(jsonb_agg(jsonb_build_object(
        'seriesId', id, 'first', station_id, 'second', second_station_id) ORDER BY id), '[]')
     FROM series WHERE network_id = n.id AND second_station_id IS NOT NULL) AS pairs
  FROM networks n WHERE n.id = $1::uuid`;

const NAMED = prepared(
  'network',
  'SELECT id, version FROM networks WHERE tenant_id = $1::uuid AND name = $2',
);

export class NetworkRepository {
  /** A transaction may not write to the cache: what it reads may yet be rolled back. */
  constructor(
    private readonly sql: Sql,
    private readonly cache: { shared: NetworkCache; writable: boolean },
  ) {}

  /** Undefined once the network is deleted. */
  async model(networkId: string): Promise<NetworkModel | undefined> {
    const cached = this.cache.shared.get(networkId);
    if (cached && cached.version === (await this.version(networkId))) return cached;
    const [row] = await this.sql.rows<ModelRow>(MODEL, [networkId]);
    if (!row) return undefined;
    const byId = new Map(row.stations.map((station) => [station.id, station]));
    const station = (id: number): NetworkStation => byId.get(id) as NetworkStation;
    const pairs = row.pairs.map((pair) => ({
      seriesId: pair.seriesId,
      first: station(pair.first),
      second: station(pair.second),
    }));
    const model = { ...row, pairs };
    if (this.cache.writable) this.cache.shared.set(networkId, model);
    return model;
  }

  async named(tenantId: string, name: string): Promise<NetworkModel | undefined> {
    const [row] = await this.sql.rows<{ id: string; version: number }>(NAMED, [tenantId, name]);
    if (!row) return undefined;
    const cached = this.cache.shared.get(row.id);
    return cached?.version === row.version ? cached : this.model(row.id);
  }

  /** Makes every process read the network anew. */
  async markChanged(networkId: string): Promise<void> {
    await this.sql.run('UPDATE networks SET version = version + 1 WHERE id = $1::uuid', [
      networkId,
    ]);
  }

  async saveEstimates(
    networkId: string,
    estimates: { stationId: number; estimate?: CoordinateEstimate }[],
  ): Promise<void> {
    await this.sql.run(
      `UPDATE stations s SET estimate = e.estimate
       FROM jsonb_to_recordset($1::jsonb) AS e("stationId" int, estimate jsonb)
       WHERE s.id = e."stationId"`,
      [toJson(estimates)],
    );
    await this.markChanged(networkId);
  }

  /**
   * Whatever changes a network's inputs, results or owed work holds this lock. Its transactions then
   * follow one another, so none can miss what another has written, and none deadlock.
   */
  async lock(networkId: string): Promise<void> {
    await this.sql.run('SELECT 1 FROM networks WHERE id = $1::uuid FOR NO KEY UPDATE', [networkId]);
  }

  private async version(networkId: string): Promise<number | undefined> {
    const rows = await this.sql.rows<{ version: number }>(
      'SELECT version FROM networks WHERE id = $1::uuid',
      [networkId],
    );
    return rows.at(0)?.version;
  }
}
