import type { SourceHealth, SourceSettings } from '@groundshift/contracts';
import { type Sql, toJson } from '../sql';

/** The channel on which it is announced that a source has changed or is free to be taken. */
export const SOURCE_CHANNEL = 'groundshift_sources';

/** A source's health as its owner sees it. */
export type SourceReport = Omit<SourceHealth, 'worker'>;

export interface StoredSource {
  id: string;
  settings: SourceSettings;
  password: string | null;
  /** Null unless a worker's lease is running. */
  owner: string | null;
  report: SourceReport | null;
  createdAt: Date;
}

export interface ClaimedSource<Settings = SourceSettings> {
  id: string;
  networkId: string;
  settings: Settings;
  password: string | null;
  /** Its former owner's last. */
  report: SourceReport | null;
}

const LEASE_END = 'now() + make_interval(secs => $2::float8)';

export class SourceRepository {
  constructor(private readonly sql: Sql) {}

  ofNetwork(networkId: string): Promise<StoredSource[]> {
    return this.sql.rows(
      `SELECT id::text, settings, password, report, created_at AS "createdAt",
         CASE WHEN lease_ends_at > now() THEN owner END AS owner
       FROM sources WHERE network_id = $1::uuid ORDER BY created_at, id`,
      [networkId],
    );
  }

  /** Its owner loses it, so that it is started again with the new settings. */
  async save(networkId: string, source: StoredSource): Promise<void> {
    const { id, settings, password, report, createdAt } = source;
    await this.sql.run(
      `INSERT INTO sources (id, network_id, settings, password, report, created_at)
       VALUES ($1::uuid, $2::uuid, $3::jsonb, $4, $5::jsonb, $6)
       ON CONFLICT (id) DO UPDATE SET settings = excluded.settings, password = excluded.password,
         report = excluded.report, owner = NULL, lease_ends_at = NULL`,
      [id, networkId, toJson(settings), password, report && toJson(report), createdAt],
    );
    await this.announce();
  }

  async remove(id: string): Promise<void> {
    await this.sql.run('DELETE FROM sources WHERE id = $1::uuid', [id]);
    await this.announce();
  }

  /** Takes enabled sources that nobody has, or whose owner has stopped renewing its lease. */
  claim(owner: string, leaseS: number, most: number): Promise<ClaimedSource[]> {
    return this.sql.rows(
      `WITH free AS MATERIALIZED (
         SELECT id FROM sources
         WHERE (settings->'enabled')::boolean AND (owner IS NULL OR lease_ends_at < now())
         ORDER BY created_at LIMIT $3 FOR NO KEY UPDATE SKIP LOCKED)
       UPDATE sources s SET owner = $1, lease_ends_at = ${LEASE_END} FROM free WHERE s.id = free.id
       RETURNING s.id::text, network_id::text AS "networkId", settings, password, report`,
      [owner, leaseS, most],
    );
  }

  /** Stores reports and renews leases. Resolves to the ids of those that are still the owner's. */
  async renew(
    owner: string,
    leaseS: number,
    reports: { id: string; report: SourceReport }[],
  ): Promise<Set<string>> {
    if (reports.length === 0) return new Set();
    const kept = await this.sql.rows<{ id: string }>(
      `UPDATE sources s SET report = r.report, lease_ends_at = ${LEASE_END}
       FROM jsonb_to_recordset($3::jsonb) AS r(id uuid, report jsonb)
       WHERE s.id = r.id AND s.owner = $1 RETURNING s.id::text`,
      [owner, leaseS, toJson(reports)],
    );
    return new Set(kept.map(({ id }) => id));
  }

  /** Hands all of an owner's sources to the other workers at once. */
  async release(owner: string): Promise<void> {
    await this.sql.run('UPDATE sources SET owner = NULL, lease_ends_at = NULL WHERE owner = $1', [
      owner,
    ]);
    await this.announce();
  }

  private async announce(): Promise<void> {
    await this.sql.run(`NOTIFY ${SOURCE_CHANNEL}`);
  }
}
