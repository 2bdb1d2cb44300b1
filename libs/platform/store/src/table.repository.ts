import { randomUUID } from 'node:crypto';
import type { SolverSettings } from '@groundshift/solutions';
import { stationKey, type Station } from '@groundshift/stations';
import { type Sql, toJson } from './sql';

export interface NetworkFields {
  name: string;
  sessionHours: number;
  settings: SolverSettings;
  simulated: boolean;
}

/** A station keeps its estimate only while it stays a blank reference. */
const PUT_STATIONS = `
  WITH given AS (
    SELECT * FROM jsonb_to_recordset($2::jsonb) AS g(id text, key text, role station_role, rank int,
      position jsonb, "antennaHistory" jsonb)),
  gone AS (DELETE FROM stations WHERE network_id = $1::uuid AND key NOT IN (SELECT key FROM given)),
  kept AS (
    INSERT INTO stations AS s (network_id, name, key, role, rank, x_m, y_m, z_m, antenna_history)
    SELECT $1::uuid, id, key, role, rank, (position->0)::float8, (position->1)::float8,
      (position->2)::float8, "antennaHistory"
    FROM given ORDER BY rank
    ON CONFLICT (network_id, key) DO UPDATE SET name = excluded.name, role = excluded.role,
      rank = excluded.rank, x_m = excluded.x_m, y_m = excluded.y_m, z_m = excluded.z_m,
      antenna_history = excluded.antenna_history,
      estimate = CASE WHEN excluded.x_m IS NULL AND excluded.role = 'reference' THEN s.estimate END
    RETURNING id)
  INSERT INTO series (network_id, station_id)
  SELECT $1::uuid, id FROM kept
  WHERE NOT EXISTS (SELECT 1 FROM series WHERE station_id = kept.id AND second_station_id IS NULL)`;

/** Writes what users say about a network: its settings, its station table and its pairs. */
export class TableRepository {
  constructor(private readonly sql: Sql) {}

  /** The id of the tenant of that name, which is made if there is none. */
  async tenant(name: string): Promise<string> {
    const [{ id }] = await this.sql.rows<{ id: string }>(
      `INSERT INTO tenants (id, name) VALUES ($1::uuid, $2)
       ON CONFLICT (name) DO UPDATE SET name = excluded.name RETURNING id`,
      [randomUUID(), name],
    );
    return id;
  }

  async networkOfTenantNamed(tenant: string, name: string): Promise<string | undefined> {
    const rows = await this.sql.rows<{ id: string }>(
      `SELECT n.id FROM networks n JOIN tenants t ON t.id = n.tenant_id
       WHERE t.name = $1 AND n.name = $2`,
      [tenant, name],
    );
    return rows.at(0)?.id;
  }

  /** Undefined if the tenant has a network of that name. */
  async addNetwork(tenantId: string, fields: NetworkFields): Promise<string | undefined> {
    const { name, sessionHours, settings, simulated } = fields;
    const rows = await this.sql.rows<{ id: string }>(
      `INSERT INTO networks (id, tenant_id, name, session_hours, settings, simulated)
       VALUES ($1::uuid, $2::uuid, $3, $4, $5::jsonb, $6) ON CONFLICT DO NOTHING RETURNING id`,
      [randomUUID(), tenantId, name, sessionHours, toJson(settings), simulated],
    );
    return rows.at(0)?.id;
  }

  async changeNetwork(networkId: string, fields: NetworkFields): Promise<void> {
    const { name, sessionHours, settings, simulated } = fields;
    await this.sql.run(
      `UPDATE networks SET name = $2, session_hours = $3, settings = $4::jsonb, simulated = $5,
         version = version + 1 WHERE id = $1::uuid`,
      [networkId, name, sessionHours, toJson(settings), simulated],
    );
  }

  async removeNetwork(networkId: string): Promise<void> {
    await this.sql.run('DELETE FROM networks WHERE id = $1::uuid', [networkId]);
  }

  /** Stations that are no longer listed go, with their solutions. Their observations stay. */
  async putStations(networkId: string, stations: Station[]): Promise<void> {
    const rows = stations.map((station, rank) => ({
      ...station,
      key: stationKey(station.id),
      rank,
    }));
    await this.sql.run(PUT_STATIONS, [networkId, toJson(rows)]);
  }

  /** Resolves to the id of its series. */
  async addPair(networkId: string, firstId: number, secondId: number): Promise<number> {
    const [{ id }] = await this.sql.rows<{ id: number }>(
      `INSERT INTO series (network_id, station_id, second_station_id) VALUES ($1::uuid, $2, $3)
       RETURNING id`,
      [networkId, firstId, secondId],
    );
    return id;
  }

  async removePair(seriesId: number): Promise<void> {
    await this.sql.run('DELETE FROM series WHERE id = $1', [seriesId]);
  }
}
